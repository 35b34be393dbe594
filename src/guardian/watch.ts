/** Tells a frozen controller from one that only waits for its turn on the processor. */
import { readdirSync, readFileSync } from 'node:fs';
import { now } from '../base/time.js';

const SUSPECT_MS = 200;
const FROZEN_MS = 400;
const STARVED_LIMIT_MS = 2000;
const LOOK_EVERY_MS = 25;
/** A look this late means that the guardian did not run either, and the controller gets time to catch up. */
const STALLED_MS = 50;
const CATCH_UP_MS = 150;
/** A controller that has had this much processor time, and still sent no heartbeat, is in a loop. */
const SPINNING_MS = 150;
const MS_PER_TICK = 10;

export interface Vitals {
  readonly state: 'runnable' | 'stopped' | 'waiting';
  readonly cpuMs: number;
}

/** From /proc. Where there is none, silence alone decides. */
export function vitalsOf(pid: number): Vitals {
  const fields = (path: string): string[] => {
    const text = readFileSync(`/proc/${pid}/${path}`, 'latin1');
    return text.slice(text.lastIndexOf(')') + 2).split(' ');
  };
  try {
    const whole = fields('stat');
    const cpuMs = (Number(whole[11]) + Number(whole[12])) * MS_PER_TICK;
    if (whole[0] === 'T' || whole[0] === 't') return { state: 'stopped', cpuMs };
    // The main thread may be waiting for a starved helper of the garbage collector.
    const runnable = readdirSync(`/proc/${pid}/task`).some((task) => fields(`task/${task}/stat`)[0] === 'R');
    return { state: runnable ? 'runnable' : 'waiting', cpuMs };
  } catch {
    return { state: 'waiting', cpuMs: 0 };
  }
}

export class Watch {
  #heardAt = 0;
  #sparedUntil = 0;
  #suspectCpuMs: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly look: () => Vitals,
    private readonly frozen: () => void,
  ) {}

  /** A controller with nothing going is not watched at all. */
  heard(going: boolean): void {
    clearTimeout(this.#timer);
    this.#heardAt = now();
    this.#suspectCpuMs = undefined;
    if (going) this.#lookIn(SUSPECT_MS);
  }

  #lookIn(delayMs: number): void {
    const dueAt = now() + delayMs;
    this.#timer = setTimeout(() => {
      if (now() - dueAt > STALLED_MS) this.#sparedUntil = now() + CATCH_UP_MS;
      // One more turn of the event loop reads a heartbeat that is already in the pipe.
      if (this.#isFrozen()) this.#timer = setTimeout(this.frozen, 1);
      else this.#lookIn(LOOK_EVERY_MS);
    }, delayMs);
  }

  #isFrozen(): boolean {
    const { state, cpuMs } = this.look();
    const silentMs = now() - this.#heardAt;
    this.#suspectCpuMs ??= cpuMs;
    if (silentMs < FROZEN_MS) return false;
    if (state === 'stopped' || cpuMs - this.#suspectCpuMs >= SPINNING_MS) return true;
    return now() >= this.#sparedUntil && (state === 'waiting' || silentMs >= STARVED_LIMIT_MS);
  }
}
