import type { Status } from '../client/protocol/snapshot.js';
import { seconds } from './tallies.js';
import { type Driver, MAX_LISTED } from './types.js';

/** Who was in charge while the robot was armed: the program that was handed over to, or else the console. */
export class Drivers {
  readonly #all = new Map<string, { name: string; program: boolean; armedMs: number; drivingMs: number }>();
  #current: string | undefined;

  take({ mode, holder, programs }: Status): void {
    const program = programs?.find(({ allowed }) => allowed);
    const name = mode === 'armed' ? (program ?? holder)?.name : undefined;
    this.#current = name === undefined ? undefined : `${!!program} ${name}`;
    if (name === undefined || this.#all.has(this.#current!) || this.#all.size >= MAX_LISTED) return;
    this.#all.set(this.#current!, { name, program: !!program, armedMs: 0, drivingMs: 0 });
  }

  elapse(elapsedMs: number, driving: boolean): void {
    const driver = this.#current === undefined ? undefined : this.#all.get(this.#current);
    if (!driver) return;
    driver.armedMs += elapsedMs;
    if (driving) driver.drivingMs += elapsedMs;
  }

  /** The one who drove longest comes first. `pipe --arm` holds control for an instant, which is left out. */
  get list(): Driver[] {
    return [...this.#all.values()]
      .filter(({ armedMs }) => seconds(armedMs) > 0)
      .sort((a, b) => b.drivingMs - a.drivingMs || b.armedMs - a.armedMs)
      .map(({ name, program, armedMs, drivingMs }) => ({
        name,
        program,
        armedS: seconds(armedMs),
        drivingS: seconds(drivingMs),
      }));
  }
}
