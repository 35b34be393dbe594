import type { Status } from '../client/protocol/snapshot.js';
import { seconds } from './tallies.js';
import { type Alarm, MAX_LISTED } from './types.js';

/** Each device's alarms. One that comes and goes is listed once, with how often it came. */
export class Alarms {
  /** How often an alarm came that there was no room to list. */
  omitted = 0;
  readonly #all = new Map<
    string,
    { atMs: number; device: string; text: string; times: number; ms: number }
  >();
  #standing = new Set<string>();

  take({ devices }: Status, atMs: number): void {
    const before = this.#standing;
    this.#standing = new Set();
    for (const { id: device, alarms } of devices) {
      for (const text of alarms) {
        const key = `${device} ${text}`;
        this.#standing.add(key);
        if (before.has(key)) continue;
        const known = this.#all.get(key);
        if (known) known.times++;
        else if (this.#all.size < MAX_LISTED) this.#all.set(key, { atMs, device, text, times: 1, ms: 0 });
        else this.omitted++;
      }
    }
  }

  elapse(elapsedMs: number): void {
    for (const key of this.#standing) {
      const alarm = this.#all.get(key);
      if (alarm) alarm.ms += elapsedMs;
    }
  }

  list(startMs: number): Alarm[] {
    return [...this.#all.values()].map(({ atMs, device, text, times, ms }) => ({
      atS: seconds(atMs - startMs),
      device,
      text,
      times,
      lastedS: seconds(ms),
    }));
  }
}
