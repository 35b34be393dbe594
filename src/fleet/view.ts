/** Everything the fleet's components are given. */
import type { Snapshot } from '../client/protocol/snapshot.js';
import type { Hint, Notice, Scene, Sized } from '../console/view/view.js';
import type { Travel } from '../devices/travel.js';

/** From the worst down. A robot is `lost` if it is unreachable, frozen, or owes a stop. */
export const LEVELS = ['lost', 'alarm', 'warn', 'fine'] as const;
export type Level = (typeof LEVELS)[number];

export interface Row {
  readonly number: number;
  readonly label: string;
  readonly state: 'CONNECTING' | 'LOGIN' | 'UNREACHABLE' | 'FROZEN' | 'DISARMED' | 'ARMED' | 'E-STOP';
  readonly level: Level;
  /** Its worst alarm, or its e-stop's cause and how far that got. */
  readonly note: string;
  /** A stop is not known to have reached it. */
  readonly owes: boolean;
  readonly who: string;
  readonly moving: boolean;
  readonly travel: Travel | undefined;
  /** Its speed in m/s, oldest first. Null where it was not known. */
  readonly speeds: readonly (number | null)[];
  readonly link: string;
  readonly roundTripMs: number | null;
  /** Its values are from before it became unreachable or froze. */
  readonly old: boolean;
  readonly simulated: boolean;
  readonly snapshot: Snapshot | undefined;
}

/** A question or the help, in a frame under the list. */
export interface Sheet {
  readonly title: string;
  readonly lines: readonly Hint[];
  /** The question, which stays in sight while the lines scroll. */
  readonly ask: string;
  /** How far it is scrolled. */
  readonly down: number;
}

export interface List {
  readonly robots: readonly Row[];
  /** The number of the selected robot, or 0 for all. */
  readonly selected: number;
  readonly together: boolean;
  readonly notices: readonly Notice[];
  readonly sheet: Sheet | null;
  readonly hints: readonly Hint[];
}

/** The list, or the usual console of the robot that is open. */
export type FleetScene = { readonly list: List } | { readonly opened: Scene };

export type FleetView = Sized<FleetScene>;
