import type { ProgramView, Snapshot } from '../../client/protocol/snapshot.js';

export function withoutSensors(programs: readonly ProgramView[]): readonly ProgramView[] {
  return programs.filter(({ onlyScans }) => !onlyScans);
}

/** The programs that a hand-over may go to. A sensor is one only if all are, since it may drive once it is allowed. */
export function takersOf({ programs = [] }: Snapshot): readonly ProgramView[] {
  const drivers = withoutSensors(programs);
  return drivers.length > 0 ? drivers : programs;
}
