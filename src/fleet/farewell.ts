/** What the fleet console says as it ends. Pure. */
import type { Ending } from '../client/attachment.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import { stopReport } from '../client/recovery/report.js';
import { type EstopDebt, isOwed } from './estop-debt.js';

/** A robot as it was when the operator quit, and what came of leaving it. */
export interface Left {
  readonly label: string;
  readonly problem: string;
  readonly connected: boolean;
  readonly inControl: boolean;
  /** When it was last heard, this console had it armed. */
  readonly armed: boolean;
  readonly snapshot: Snapshot | undefined;
  readonly ending: Ending | undefined;
  readonly debt: EstopDebt;
}

export interface Farewell {
  /** False if any stop is not known to have arrived. */
  readonly ok: boolean;
  readonly report: string[];
}

function outcomeOf({ problem, connected, inControl, armed, snapshot, ending, debt }: Left): Farewell {
  const why = debt.missed ? 'its address now leads to another robot' : problem || 'no answer';
  if (isOwed(debt)) return { ok: false, report: [`e-stop NOT DELIVERED (${why})`] };
  if (!ending) return { ok: true, report: [`not reached (${why})`] };
  if (debt.state === 'rescued' || ending.stops?.length) return ending;
  const stops = stopReport(snapshot!.devices);
  if (!stops.ok && (inControl || debt.state === 'arrived')) return stops;
  if (connected) return inControl ? ending : { ok: true, report: [] };
  if (!armed || ending.ok) return { ok: true, report: [`not reached (${why})`] };
  return { ok: false, report: [`stop NOT CONFIRMED: it was armed when its link was lost (${why})`] };
}

export function farewell(robots: readonly Left[]): Farewell {
  const outcomes = robots.map((robot) => ({ ...outcomeOf(robot), label: robot.label }));
  // What went wrong comes last, where it is seen.
  outcomes.sort((a, b) => Number(b.ok) - Number(a.ok));
  return {
    ok: outcomes.every(({ ok }) => ok),
    report: outcomes.flatMap(({ label, report }) => report.map((line) => `${label}: ${line}`)),
  };
}
