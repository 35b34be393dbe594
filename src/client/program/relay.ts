import { LineSplitter } from '../../base/lines.js';
import { now } from '../../base/time.js';
import { Client, type Reply } from '../client.js';
import type { Request } from '../protocol/messages.js';
import { type Line, type LineId, MAX_LINE_BYTES, readLine } from './lines.js';
import { statusJson } from '../protocol/snapshot.js';
import { REVOCATION_TEXT } from '../wording.js';

const TICK_MS = 50;
/** A tick this late shows that this process stood still, and that its input has waited. */
const STOOD_MS = 30;
/** While more than this comes between two ticks, the backlog is not yet drained. */
const BACKLOG_BYTES = 16 * 1024;
/** Replies are dropped beyond this, and status lines far sooner. */
const MAX_UNREAD_BYTES = 256 * 1024;

export interface Output {
  readonly writableLength: number;
  write(text: string): unknown;
}

/** Carries a program's lines to the controller, and its replies and the state back. It waits for neither. */
export class ProgramRelay {
  readonly #lines = new LineSplitter(MAX_LINE_BYTES);
  readonly #unanswered = new Set<Promise<void>>();
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);
  #tickedAt = now();
  /** How long the input may have waited. What was written before the first status line has waited for ever. */
  #waitedMs = 60_000;
  #bytesSinceTick = 0;
  #started = false;

  constructor(
    private readonly client: Client,
    private readonly output: Output,
    private readonly ensureEstop: (cause: string) => void,
  ) {
    client.on('state', () => this.#status());
    client.on('refusal', (reply) => this.#reply(null, reply));
    client.on('revoked', (program, why) => {
      if (program === client.welcome.client)
        this.#reply(null, { ok: false, text: `stopped: ${REVOCATION_TEXT[why]}` });
    });
  }

  push(chunk: Buffer): void {
    this.#bytesSinceTick += chunk.length;
    const waitedMs = Math.max(this.#waitedMs, now() - this.#tickedAt - TICK_MS);
    const atMs = this.client.stamp() - waitedMs;
    const lines = this.#lines
      .push(chunk)
      .filter((bytes) => !bytes || String(bytes).trim() !== '')
      .map((bytes) => readLine(bytes, this.client.welcome.rig));
    // An e-stop goes ahead of all that was read with it.
    lines.sort((a, b) => Number(b.type === 'estop') - Number(a.type === 'estop'));
    const newest = lines.findLast((line) => line.type === 'commands' && line.motion);
    for (const line of lines) this.#pass(line, atMs, line === newest);
  }

  /** Resolves once each line has had its reply. A last line needs no line end. */
  async end(): Promise<void> {
    this.push(Buffer.from('\n'));
    await Promise.all(this.#unanswered);
    clearInterval(this.#timer);
  }

  #pass(line: Line, atMs: number, newest: boolean): void {
    const { id } = line;
    if (line.type === 'fault') return this.#reply(id, { ok: false, text: line.text });
    if (line.type === 'estop') {
      this.#send(id, [{ type: 'estop', cause: line.cause }]);
      return this.ensureEstop(line.cause);
    }
    if (line.type === 'keep-alive') return this.#send(id, [{ type: 'heard', atMs }]);
    const { device, commands, motion } = line;
    const requests = commands.map((command): Request => ({ type: 'command', device, command, atMs }));
    if (motion && newest) requests.push({ type: 'intent', device, motion, press: 'line', atMs });
    if (requests.length > 0) this.#send(id, requests);
    else if (id !== null) this.#reply(id, { ok: true, text: 'replaced by a newer line' });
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
    this.#started ||= this.#waitedMs === 0;
    this.#tickedAt = now();
    this.#bytesSinceTick = 0;
    // With --arm, this process stands in for the operator.
    if (client.inControl) client.send({ type: 'alive', atMs: client.stamp() });
  }

  #status(): void {
    const { snapshot, welcome } = this.client;
    if (!this.#started || this.output.writableLength > 0) return;
    const allowed = snapshot.programs?.some(
      (program) => program.client === welcome.client && program.allowed,
    );
    this.#print({ type: 'status', ...statusJson(snapshot), allowed: allowed ?? false });
  }

  #reply(id: LineId, { ok, text }: Reply): void {
    this.#print({ type: 'reply', id, ok, text });
  }

  #print(line: object): void {
    if (this.output.writableLength < MAX_UNREAD_BYTES) this.output.write(`${JSON.stringify(line)}\n`);
  }
}
