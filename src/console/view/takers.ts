import type { ProgramView, Snapshot } from '../../client/protocol/snapshot.js';

/** The programs that a hand-over may go to. A sensor is one only if all are, since it may drive once it is allowed. */
export function takersOf({ programs = [] }: Snapshot): readonly ProgramView[] {
  const drivers = programs.filter(({ onlyScans }) => !onlyScans);
  return drivers.length > 0 ? drivers : programs;
}
