/** What is known of a device in use. src/client/protocol/snapshot.ts holds the schemas that must match these. */
import type { StopStatus } from '../safety/owed-stop.js';
import type { DeviceSettings, Direction } from './device.js';
import type { ObstacleView } from './obstacle-view.js';
import type { Pose, Trip } from './travel.js';

/** A device in use. Its settings hold a real address, a simulator's included. */
export interface RigEntry {
  readonly id: string;
  /** Release 0.1.0 gives none, since there the name is the kind. */
  readonly kind?: string | undefined;
  readonly simulated: boolean;
  /** Its [obstacles] table, as a controller tells its clients. */
  readonly obstacles?: Readonly<Record<string, unknown>> | undefined;
  readonly settings: DeviceSettings & { readonly address: string };
}

export function movesSideways({ settings }: RigEntry): boolean {
  return (settings.max_sideways_mps ?? 0) > 0;
}

export interface DeviceView {
  id: string;
  kind?: string | undefined;
  address: string;
  simulated: boolean;
  link: 'offline' | 'waiting' | 'live' | 'stale';
  reason: string;
  staleS: number | null;
  malformed: number;
  alarms: string[];
  stop: StopStatus | null;
  /** The link is still being opened, and has neither worked nor failed. */
  opening?: boolean | undefined;
  leftOn?: boolean | undefined;
  driving?: boolean | undefined;
  pose?: Pose | undefined;
  obstacles?: ObstacleView | undefined;
  trip?: Trip | undefined;
  telemetry: unknown;
}

export interface WireFrame {
  wallMs: number;
  direction: Direction;
  hex: string;
  text: string;
  malformed: boolean;
  /** A poll, its answer or an idle repeat. */
  routine: boolean;
}
