/** Who else stops when one robot e-stops, under `stop_together`. Pure. */
import type { Mode } from '../safety/supervisor.js';

export interface Member {
  /** `undefined` while it cannot be reached. */
  readonly mode: Mode | undefined;
  /** An e-stop is on its way to it. */
  readonly stopping: boolean;
}

/**
 * `entered` is a robot that has just gone into E-STOP. One that was found that way stops the others only if
 * one of them is armed, so that a fleet can be cleared one robot at a time.
 */
export function spread<Robot extends Member>(
  robots: readonly Robot[],
  entered: Robot | undefined,
): { from: Robot; to: Robot[] } | undefined {
  const to = robots.filter(({ mode, stopping }) => mode !== 'estop' && !stopping);
  const anyArmed = to.some(({ mode }) => mode === 'armed');
  const from = entered ?? (anyArmed ? robots.find(({ mode }) => mode === 'estop') : undefined);
  return from && to.length > 0 ? { from, to } : undefined;
}
