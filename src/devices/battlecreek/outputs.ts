import { CONFIRM_AFTER_MS } from './motor-stops.js';
import type { DigitalSetting } from './protocol.js';

/**
 * The levels that we drive on battlehill's pins. Its state holds the input register, which freezes while a
 * pin is an output, so a level can be neither read nor confirmed.
 */
export class Outputs {
  /** As last commanded. */
  readonly levels = new Map<number, boolean>();
  readonly #everRaised = new Set<number>();
  /** Raised pins that are being lowered, with when that was written on this connection. */
  readonly #lowering = new Map<number, number | undefined>();

  /** High, or not known to have been lowered. */
  get raised(): number[] {
    return [...this.#everRaised].filter((port) => this.levels.get(port) || this.#lowering.has(port));
  }

  get used(): boolean {
    return this.#everRaised.size > 0;
  }

  get lowering(): boolean {
    return this.#lowering.size > 0;
  }

  get unsent(): number[] {
    return [...this.#lowering].filter(([, sentAt]) => sentAt === undefined).map(([port]) => port);
  }

  /** Notes a command that has been written. */
  set(port: number, setting: DigitalSetting, nowMs: number): void {
    if (setting === 'out') return;
    if (setting === 'low' && this.raised.includes(port)) this.#lowering.set(port, nowMs);
    else this.#lowering.delete(port);
    if (setting === 'high') this.#everRaised.add(port);
    if (setting !== 'in') return void this.levels.set(port, setting === 'high');
    this.levels.delete(port);
    this.#everRaised.delete(port);
  }

  /** Marks every pin that we ever raised to be lowered, again if need be. */
  lowerAll(): void {
    for (const port of this.#everRaised) this.#lowering.set(port, undefined);
  }

  /** Called for each state. A `low` counts as delivered once the connection has outlived it by CONFIRM_AFTER_MS. */
  heard(nowMs: number): void {
    for (const [port, sentAt = nowMs] of this.#lowering)
      if (nowMs - sentAt >= CONFIRM_AFTER_MS) this.#lowering.delete(port);
  }
}
