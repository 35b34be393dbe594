/** Records each step of each stop as it happens, so that a report can say how long delivery took. */
import { now } from '../../base/time.js';
import type { Controller } from '../../controller/controller.js';
import type { StopStep } from '../format/channels.js';

/** An adapter does not announce that a halt has arrived, so it is asked this often. */
const ASK_EVERY_MS = 5;
/** After this long a halt counts as undelivered, and it is asked about less often. */
const OVERDUE_MS = 1000;
const ASK_OVERDUE_EVERY_MS = 100;

export function tapStops(controller: Controller, add: (device: string, step: StopStep) => void): void {
  const timers = new Map<string, NodeJS.Timeout>();

  function followHalt(device: string, sinceMs: number, overdue: boolean): void {
    if (!controller.session(device).adapter.stops.halting())
      return add(device, { kind: 'halt', delivery: 'sent' });
    const late = now() - sinceMs >= OVERDUE_MS;
    if (late && !overdue) add(device, { kind: 'halt', delivery: 'undelivered' });
    const waitMs = late ? ASK_OVERDUE_EVERY_MS : ASK_EVERY_MS;
    timers.set(device, setTimeout(followHalt, waitMs, device, sinceMs, late).unref());
  }

  controller.on('halted', (_press, _why, _by, device) => {
    clearTimeout(timers.get(device));
    add(device, { kind: 'halt', delivery: 'pending' });
    followHalt(device, now(), false);
  });
  // New motion also ends `halting`, and that is no sign that the halt arrived.
  controller.on('request', (request, _by, refusal) => {
    if (request.type === 'intent' && !refusal) clearTimeout(timers.get(request.device));
  });
  for (const session of controller.sessions)
    session.on('stop', () => session.stop && add(session.device.id, session.stop));
}
