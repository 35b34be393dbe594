/** The attached programs, and what the operator is shown of each. */
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { now } from '../base/time.js';
import { Repeats } from '../client/program/repeats.js';
import type { Request } from '../client/protocol/messages.js';
import type { ProgramView } from '../client/protocol/snapshot.js';
import { motionText } from '../client/wording.js';
import type { Settings } from '../config/schema.js';
import type { Refusal } from '../safety/causes.js';
import { Refused } from './refused.js';

const RATE_OVER_MS = 1000;
const REFUSAL_SHOWN_MS = 5000;
const MAX_TEXT = 160;
/** A program that is ready before its operator meets these, and nothing is wrong. */
const WAITING: readonly Refusal[] = ['not-armed', 'not-allowed', 'latched'];

type Order = Extract<Request, { type: 'intent' | 'command' }>;

interface Program {
  readonly name: string;
  readonly repeats: Repeats;
  rate: { hz: number; count: number; sinceMs: number };
  /** Undefined until its first line. */
  onlyScans?: boolean;
  asked?: { order: Order; atMs: number };
  refused?: { text: string; what: string; count: number; waiting: boolean; atMs: number };
}

const isOrder = (request: Request): request is Order =>
  request.type === 'intent' || request.type === 'command';
const orderText = (order: Order): string =>
  printable(order.type === 'intent' ? motionText(order.motion) : order.command, MAX_TEXT);
const ageS = ({ atMs }: { atMs: number }): number => Math.floor((now() - atMs) / 1000);

export class Programs {
  readonly #programs = new Map<number, Program>();

  constructor(
    readonly settings: Settings['program'],
    private readonly warn: (text: string) => void,
  ) {}

  add(client: number, name: string): void {
    this.#programs.set(client, { name, repeats: new Repeats(), rate: { hz: 0, count: 0, sinceMs: now() } });
  }

  delete(client: number): void {
    this.#programs.delete(client);
  }

  has(client: number): boolean {
    return this.#programs.has(client);
  }

  /** Its name. */
  get(client: number): string | undefined {
    return this.#programs.get(client)?.name;
  }

  /** Notes any client's request, whatever becomes of it. */
  noteRequest(client: number, request: Request): void {
    const program = this.#programs.get(client);
    if (!program) return;
    if (isOrder(request)) program.asked = { order: request, atMs: now() };
    if (request.type === 'scan') program.onlyScans ??= true;
    if (isOrder(request) || request.type === 'heard') program.onlyScans = false;
    // Scans would hide how often a program that also drives renews its motion.
    const isScanner = request.type === 'scan' && program.onlyScans;
    if (isScanner || isOrder(request) || request.type === 'heard' || request.type === 'fault')
      program.rate.count++;
    if (request.type === 'fault') this.#refuse(program, '', request.text, false);
  }

  /** Notes that the gate or the device turned a request down. */
  noteRefusal(client: number, request: Request, error: unknown): void {
    const program = this.#programs.get(client);
    if (!program || !isOrder(request)) return;
    const what = `${printable(request.device, 40)} ${orderText(request)}`;
    const waiting = error instanceof Refused && WAITING.includes(error.refusal);
    this.#refuse(program, what, messageOf(error), waiting);
  }

  /** `allowed` is the client that may move things, and `device` what it is driving. */
  views(allowed: number | undefined, device: string | null): ProgramView[] {
    return [...this.#programs].map(([client, program]) => {
      // The hand-over ends the wait, so the screen must not go on saying that it is refused.
      if (client === allowed && program.refused?.waiting) delete program.refused;
      const { name, asked, refused, rate } = program;
      const overMs = now() - rate.sinceMs;
      if (overMs >= RATE_OVER_MS)
        program.rate = { hz: Math.round((rate.count * 1000) / overMs), count: 0, sinceMs: now() };
      const view: ProgramView = {
        client,
        name,
        allowed: client === allowed,
        device: client === allowed ? device : null,
        rateHz: program.rate.hz,
        timeoutMs: this.settings.timeout_ms,
      };
      if (program.onlyScans) view.onlyScans = true;
      if (asked) {
        const { order } = asked;
        view.asked = { device: printable(order.device, 40), text: orderText(order), ageS: ageS(asked) };
      }
      if (refused && now() - refused.atMs < REFUSAL_SHOWN_MS) {
        const { text, what, count, waiting } = refused;
        view.refused = { text, what, count, waiting, ageS: ageS(refused) };
      }
      return view;
    });
  }

  #refuse(program: Program, what: string, why: string, waiting: boolean): void {
    const { name, refused: last } = program;
    const lasting = last?.waiting === waiting && now() - last.atMs < REFUSAL_SHOWN_MS;
    const text = printable(why, MAX_TEXT);
    program.refused = { text, what, waiting, count: lasting ? last.count + 1 : 1, atMs: now() };
    const line = waiting ? undefined : program.repeats.add(text, now());
    if (line) this.warn(`Refused ${name}'s ${what || 'line'}: ${line}`);
  }
}
