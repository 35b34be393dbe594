/** `Report` is version 1 of `report --json`. Fields may be added, never changed or removed. `atS` counts from the start. */
import type { Point } from '../devices/track.js';
import type { PartWork } from '../devices/vitals.js';

export const REPORT_VERSION = 1;

/** The most stops, alarms, markers and drivers that a report lists. `omitted` counts the rest. */
export const MAX_LISTED = 1000;

export interface Driver {
  /** A console's user, or a program. */
  readonly name: string;
  readonly program: boolean;
  /** How long it was in charge while the robot was armed. */
  readonly armedS: number;
  /** The part of that in which a vehicle moved, or was commanded to. */
  readonly drivingS: number;
}

export interface StopDelivery {
  readonly device: string;
  /** `unknown`: new motion came before the outcome, or the recording ends there. */
  readonly outcome: 'acknowledged' | 'sent' | 'undelivered' | 'unknown';
  /** Null unless it arrived. */
  readonly tookMs: number | null;
}

export interface ReportedStop {
  readonly atS: number;
  readonly kind: 'estop' | 'forced';
  /** For code to act on, such as `program-silent` or `device-lost`. More may be added. */
  readonly reason: string;
  readonly cause: string;
  /** Who did it, or null where nobody did, as for a lost link, or where the recording does not say. */
  readonly by: string | null;
  /** The device that was lost, or whose motion was ended. */
  readonly device: string | null;
  /** Empty where nothing had to be sent, or the recording does not say. */
  readonly deliveries: readonly StopDelivery[];
  /** The slowest of them. Null if there are none, or if one did not arrive. */
  readonly deliveryMs: number | null;
  /** The times come from state that was sampled ten times a second, so they may be up to 100 ms too long. */
  readonly deliveryIsEstimate: boolean;
}

export interface Alarm {
  /** When it was first raised. */
  readonly atS: number;
  readonly device: string;
  readonly text: string;
  readonly times: number;
  /** How long it stood, in all. */
  readonly lastedS: number;
}

export interface Marker {
  readonly atS: number;
  readonly by: string;
}

export interface LinkQuality {
  /** From its first contact to the end. Null if it was never live. */
  readonly livePercent: number | null;
  readonly losses: number;
  readonly longestLossS: number;
  /** Frames that made no sense. */
  readonly malformed: number;
  /** Null where the protocol gives none. */
  readonly roundTripMs: { readonly mean: number; readonly worst: number } | null;
}

export interface FirstAndLast {
  readonly start: number;
  readonly end: number;
  readonly lowest: number;
}

export interface VehicleFigures {
  readonly distanceM: number;
  readonly topSpeedMps: number;
  /** False if any of the distance is worked out from commands. */
  readonly measured: boolean;
  /** False where no real speed is known. Full speed then counts as 1 m/s, and distances only compare with each other. */
  readonly toScale: boolean;
  /** Measured against commanded speed, while either was not zero. Null where the vehicle reports no speed. */
  readonly following: { readonly meanErrorMps: number; readonly errorPercent: number } | null;
  /** How long the obstacle limit slowed or held what was asked for, and was overridden. Null without a limit. */
  readonly obstacles: {
    readonly limitedS: number;
    readonly heldS: number;
    readonly overriddenS: number;
  } | null;
}

export interface WorkFigures {
  /** Each set bit of each accepted Process message counts once. */
  readonly plants: Readonly<Record<string, number>>;
  readonly processMessages: number;
  readonly parts: readonly PartWork[];
}

/** A vehicle has `VehicleFigures`, and a multivator `WorkFigures`. */
export interface DeviceReport extends Partial<VehicleFigures>, Partial<WorkFigures> {
  readonly id: string;
  readonly kind: string;
  readonly simulated: boolean;
  readonly link: LinkQuality;
  /** Each is null where the device does not report it. */
  readonly batteryV: FirstAndLast | null;
  readonly batteryPercent: FirstAndLast | null;
  readonly highestCurrentA: number | null;
  readonly highestTemperatureC: number | null;
  /** The names of its fields that are estimates, such as `distanceM` or `parts.polledS`. */
  readonly estimates: readonly string[];
  /** Sentences on what its figures leave out. */
  readonly notes: readonly string[];
}

export interface Report {
  readonly version: typeof REPORT_VERSION;
  /** Null where the recording does not say. */
  readonly robot: string | null;
  /** The run's own name, if it was given one. */
  readonly name: string | null;
  readonly file: string;
  /** In ISO form. */
  readonly start: string;
  readonly lengthS: number;
  /** What is wrong with the recording. Each follows "The recording is". */
  readonly problems: readonly string[];
  readonly drivers: readonly Driver[];
  /** Each e-stop and forced stop. */
  readonly stops: readonly ReportedStop[];
  readonly alarms: readonly Alarm[];
  readonly markers: readonly Marker[];
  /** How often the operator's own link was too slow or silent to keep driving. */
  readonly operatorLinkStalls: number;
  readonly devices: readonly DeviceReport[];
  readonly omitted: { readonly stops: number; readonly alarms: number; readonly markers: number };
}

/** A plot has this many columns, however long the run is. */
export const COLUMNS = 600;

export interface Plot {
  /** Such as "speed". */
  readonly title: string;
  readonly unit: string;
  /** One or two, such as "commanded" and "measured". A column is its least and greatest value, or null for none. */
  readonly lines: readonly {
    readonly name: string;
    readonly columns: readonly (readonly [number, number] | null)[];
  }[];
}

/** What the page draws of one device. It is no part of the JSON. */
export interface Charts {
  readonly device: string;
  /** At most 4,000 points; x is ahead at the start, and y to the left. Empty unless it is a vehicle that moved. */
  readonly track: readonly Point[];
  readonly plots: readonly Plot[];
  /** For each part of a machine, whether it worked in each column. */
  readonly strips: readonly { readonly name: string; readonly columns: readonly boolean[] }[];
}

export interface Findings {
  readonly report: Report;
  readonly charts: readonly Charts[];
}
