/** Records each step of each stop as it happens, so that a report can say how long delivery took. */
import { now } from '../../base/time.js';
import type { DeviceSession } from '../../devices/device-session.js';
import type { StopStep } from '../format/channels.js';

/** An adapter does not announce that a halt has arrived, so it is asked this often. */
const ASK_EVERY_MS = 5;
/** After this long a halt counts as undelivered, and it is asked about less often. */
const OVERDUE_MS = 1000;
const ASK_OVERDUE_EVERY_MS = 100;

export function tapStops(session: DeviceSession, add: (step: StopStep) => void): void {
  let timer: NodeJS.Timeout | undefined;

  function followHalt(sinceMs: number, overdue: boolean): void {
    if (!session.adapter.stops.halting()) return add({ kind: 'halt', delivery: 'sent' });
    const late = now() - sinceMs >= OVERDUE_MS;
    if (late && !overdue) add({ kind: 'halt', delivery: 'undelivered' });
    timer = setTimeout(followHalt, late ? ASK_OVERDUE_EVERY_MS : ASK_EVERY_MS, sinceMs, late).unref();
  }

  session.on('halt', () => {
    clearTimeout(timer);
    add({ kind: 'halt', delivery: 'pending' });
    followHalt(now(), false);
  });
  // New motion may also end `halting`, and that is no sign that the halt arrived.
  session.on('move', () => session.adapter.stops.halting() || clearTimeout(timer));
  session.on('stop', () => session.stop && add(session.stop));
}
