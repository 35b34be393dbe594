import { titleOf } from '../devices/index.js';
import type { DeviceView } from './snapshot.js';

export interface Report {
  /** False if any stop is not known to have left. */
  readonly ok: boolean;
  readonly report: string[];
}

/** How far each device's latest stop got, a line each. */
export function stopReport(devices: readonly DeviceView[]): Report {
  const stopped = devices.filter(({ stop }) => stop !== null);
  const arrived = ({ stop }: DeviceView): boolean =>
    stop!.delivery === 'sent' || stop!.delivery === 'acknowledged';
  const report = stopped.map((view) => {
    const outcome = arrived(view)
      ? view.stop!.delivery
      : `NOT DELIVERED (${view.reason || 'no confirmation'})`;
    const title = `${titleOf(view.id)}${view.simulated ? ' (simulated)' : ''}`;
    return `${title}: ${view.stop!.kind === 'estop' ? 'e-stop' : 'stop'} ${outcome}`;
  });
  return { ok: stopped.every(arrived), report };
}
