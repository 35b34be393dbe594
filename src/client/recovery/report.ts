/** What became of the stops, in words and as values. */
import { titleOf } from '../../devices/index.js';
import type { GuardianReport, StopOutcome } from '../../ledger/guardian-protocol.js';
import { hasArrived } from '../../safety/owed-stop.js';
import type { DeviceView } from '../protocol/snapshot.js';

export interface Report {
  /** False if any stop is not known to have left. */
  readonly ok: boolean;
  readonly report: string[];
  /** The facts behind the first lines of `report`. A controller of the first release gives none. */
  readonly stops?: StopOutcome[] | undefined;
}

/** Each line, and whether it tells of a stop that is not known to have arrived. */
export function reportLines({ ok, report, stops }: Report): { text: string; alarm: boolean }[] {
  return report.map((text, index) => ({
    text,
    alarm: stops ? stops[index] !== undefined && !hasArrived(stops[index]) : !ok,
  }));
}

export function reportOf(stops: readonly StopOutcome[], more: readonly string[] = []): Report {
  const lines = stops.map((stop) => {
    const outcome = hasArrived(stop) ? stop.delivery : `NOT DELIVERED (${stop.reason || 'no confirmation'})`;
    const title = `${titleOf(stop.id)}${stop.simulated ? ' (simulated)' : ''}`;
    return `${title}: ${stop.kind === 'estop' ? 'e-stop' : 'stop'} ${outcome}`;
  });
  return { ok: stops.every(hasArrived), report: [...lines, ...more], stops: [...stops] };
}

export function stopsOf(devices: readonly DeviceView[]): StopOutcome[] {
  return devices.flatMap(({ id, simulated, reason, stop }) =>
    stop ? { id, simulated, reason, ...stop } : [],
  );
}

/** How far each device's latest stop got, a line each. */
export function stopReport(devices: readonly DeviceView[]): Report {
  return reportOf(stopsOf(devices));
}

/** For stops that are now in a guardian's hands. */
export function guardedReport({ stops, unsaved, abandoned = [] }: Omit<GuardianReport, 'froze'>): Report {
  const owed = stops.some((stop) => !hasArrived(stop) && !stop.simulated && !abandoned.includes(stop.id));
  return reportOf(stops, [
    ...(owed ? ['A guardian keeps trying; "roverdeck status" shows what is still owed.'] : []),
    ...unsaved.map(({ id, problem }) => `${titleOf(id)}: not written to the ledger (${problem})`),
  ]);
}
