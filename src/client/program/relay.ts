import { printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import { StampLag } from '../../safety/stamp-lag.js';
import { INTENT_LIFETIME_MS } from '../../safety/supervisor.js';
import type { Client, Reply } from '../client.js';
import { EstopAwareLines, type InputLine } from '../protocol/estop-text.js';
import type { Request } from '../protocol/messages.js';
import { pack } from '../protocol/scans.js';
import { revocationText } from '../wording.js';
import { Advice } from './advice.js';
import { type Line, type LineId, MAX_SCAN_LINE_BYTES, MAX_TEXT, readInput } from './lines.js';
import { type Output, StatusFeed } from './status-feed.js';

const TICK_MS = 50;
/** A tick this late shows that this process stood still, and that its input has waited. */
const STOOD_MS = 30;
/** While more than this comes between two ticks, the backlog is not yet drained. */
const BACKLOG_BYTES = 16 * 1024;
/** A scan counts for no more than this towards a backlog, since one alone may be larger. */
const SCAN_BYTES = 2048;
const FIRST_REVISION_WITH_FAULTS = 3;
const FIRST_REVISION_WITH_SCANS = 4;

export interface RelayOptions {
  readonly output: Output;
  readonly lockstep: boolean;
  readonly arm: boolean;
  readonly ensureEstop: (cause: string) => void;
  /** Takes a line for standard error. */
  readonly complain: (line: string) => void;
}

/** Carries a program's lines to the controller, and its replies and the state back. It waits for neither. */
export class ProgramRelay {
  readonly advice: Advice;
  readonly #feed: StatusFeed;
  readonly #lines = new EstopAwareLines(MAX_SCAN_LINE_BYTES, (lines) => this.#take(lines));
  readonly #unanswered = new Set<Promise<void>>();
  readonly #stampLags = new Map<string, StampLag>();
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);
  #tickedAt = now();
  /** How long the input may have waited. What was written before the first status line has waited for ever. */
  #waitedMs = 60_000;
  #bytesSinceTick = 0;
  /** The latest line that could not be read. The operator hears of one a tick, so that none displaces a request. */
  #fault: string | undefined;

  constructor(
    private readonly client: Client,
    private readonly options: RelayOptions,
  ) {
    const { output, lockstep, arm, complain } = options;
    const timeoutMs = (): number => client.snapshot.programs?.[0]?.timeoutMs ?? INTENT_LIFETIME_MS;
    this.advice = new Advice(complain, { arm, timeoutMs });
    this.#feed = new StatusFeed(client, output, lockstep);
    client.on('refusal', (reply) => this.#reply(null, reply));
    client.on('revoked', (program, why, by) => {
      if (program !== client.welcome.client) return;
      this.#print(null, { ok: false, text: `stopped: ${revocationText(why, by)}` });
      this.advice.stopped(why, by);
    });
  }

  push(chunk: Buffer): void {
    this.#bytesSinceTick += chunk.length;
    this.#lines.push(chunk);
  }

  /** Resolves once each line has had its reply. A last line needs no line end. */
  async end(): Promise<void> {
    this.push(Buffer.from('\n'));
    await Promise.all(this.#unanswered);
    clearInterval(this.#timer);
  }

  #take(input: readonly InputLine[]): void {
    const waitedMs = Math.max(this.#waitedMs, now() - this.#tickedAt - TICK_MS);
    const atMs = this.client.stamp() - waitedMs;
    const lines = input
      .filter(({ bytes, estop }) => !bytes || estop || String(bytes).trim() !== '')
      .map((line) => this.#read(line));
    if (lines.length === 0) return;
    // An e-stop goes ahead of all that was read with it.
    lines.sort((a, b) => Number(b.type === 'estop') - Number(a.type === 'estop'));
    const motions = lines.filter((line) => line.type === 'commands' && line.motion);
    const scans = new Map(
      lines.flatMap((line) => (line.type === 'scan' ? [[line.device, line] as const] : [])),
    );
    for (const line of lines)
      this.#pass(line, atMs, line === (line.type === 'scan' ? scans.get(line.device) : motions.at(-1)));
    this.#feed.answered();
    this.advice.heard(motions.length);
  }

  #read(input: InputLine): Line {
    const line = readInput(input, this.client.welcome.rig);
    if (line.type === 'scan') this.#bytesSinceTick -= Math.max(0, input.bytes!.length - SCAN_BYTES);
    return line;
  }

  #pass(line: Line, atMs: number, newest: boolean): void {
    const { id } = line;
    if (line.type === 'fault') {
      this.#fault = line.text;
      return this.#reply(id, { ok: false, text: line.text });
    }
    if (line.type === 'estop') return this.#estop(line);
    if (line.type === 'keep-alive') return this.#send(id, [{ type: 'heard', atMs }]);
    if (line.type === 'scan') return this.#scan(line, atMs, newest);
    const { device, commands, motion } = line;
    const requests = commands.map((command): Request => ({ type: 'command', device, command, atMs }));
    if (motion && newest) requests.push({ type: 'intent', device, motion, press: 'line', atMs });
    if (requests.length > 0) this.#send(id, requests);
    else if (id !== null) this.#reply(id, { ok: true, text: 'replaced by a newer line' });
  }

  /** A scan is never queued: it would grow old there, and could cost a stop its place. */
  #scan({ id, device, scan, stampMs }: Extract<Line, { type: 'scan' }>, atMs: number, newest: boolean): void {
    const { client } = this;
    const stamps = this.#stampLags.get(device) ?? new StampLag();
    this.#stampLags.set(device, stamps);
    const lagMs = stampMs === undefined ? 0 : stamps.lagMs(stampMs, now());
    if ((client.welcome.revision ?? 0) < FIRST_REVISION_WITH_SCANS)
      this.#reply(id, {
        ok: false,
        text: 'the running controller is of an earlier release, which takes no scans',
      });
    else if (client.congested)
      this.#reply(id, { ok: false, text: 'the controller is behind, so the scan was dropped' });
    else if (newest)
      this.#send(id, [
        { type: 'scan', device, scan: pack(scan), atMs: Math.min(atMs, client.stamp() - lagMs) },
      ]);
    else if (id !== null) this.#reply(id, { ok: true, text: 'replaced by a newer line' });
  }

  #estop({ id, cause, complaint }: Extract<Line, { type: 'estop' }>): void {
    this.#send(id, [{ type: 'estop', cause }]);
    this.options.ensureEstop(cause);
    if (complaint === undefined) return;
    const text = `taken as an e-stop, although ${complaint}`;
    this.#print(null, { ok: false, text });
    this.advice.criticised(text);
  }

  #send(id: LineId, requests: readonly Request[]): void {
    if (id === null) return requests.forEach((request) => this.client.send(request));
    const answered = Promise.all(requests.map((request) => this.client.ask(request))).then((replies) => {
      const text = replies.map((reply) => reply.text || 'accepted').join('; ');
      this.#reply(id, replies.find(({ ok }) => !ok) ?? { ok: true, text });
      this.#unanswered.delete(answered);
    });
    this.#unanswered.add(answered);
  }

  #tick(): void {
    const { client } = this;
    const lateMs = now() - this.#tickedAt - TICK_MS;
    if (lateMs > STOOD_MS) this.#waitedMs += lateMs;
    else if (this.#bytesSinceTick < BACKLOG_BYTES) this.#waitedMs = 0;
    if (this.#waitedMs === 0) this.#feed.start();
    this.#tickedAt = now();
    this.#bytesSinceTick = 0;
    // With --arm, this process stands in for the operator.
    if (client.inControl) client.send({ type: 'alive', atMs: client.stamp() });
    if (this.#fault !== undefined && (client.welcome.revision ?? 0) >= FIRST_REVISION_WITH_FAULTS)
      client.send({ type: 'fault', text: printable(this.#fault, MAX_TEXT) });
    this.#fault = undefined;
    this.advice.review(this.#feed, this.options.output.writableLength > 0);
  }

  #reply(id: LineId, reply: Reply): void {
    this.#print(id, reply);
    if (!reply.ok) this.advice.refused(reply);
  }

  #print(id: LineId, { ok, text }: Reply): void {
    this.#feed.print({ type: 'reply', id, ok, text });
  }
}
