/** What a kind of device tells a report about itself. */

/** What one sample of telemetry says. A value that is unknown or stale is left out. */
export interface Vitals {
  /** Forwards positive, as `Travel.mps` is. */
  readonly commandedMps?: number | undefined;
  readonly batteryV?: number | undefined;
  readonly batteryPercent?: number | undefined;
  /** The greatest among its motors. */
  readonly currentA?: number | undefined;
  readonly temperatureC?: number | undefined;
  readonly roundTripMs?: number | undefined;
}

export interface PartWork {
  /** Such as "sprayer 0". */
  readonly name: string;
  /** How long a sprayer was on, or a tiller was sent down, from the commands and the board's settings. */
  readonly workedS: number;
  /** How many separate spells that was. */
  readonly spells: number;
  /** The same time as the polls saw it. It is an estimate, since a poll misses what falls between two. */
  readonly polledS: number;
  /** Whether the two agree, to within what polling can miss. */
  readonly agrees: boolean;
}

export interface Work {
  /** The accepted Process messages. */
  readonly messages: number;
  readonly plants: Readonly<Record<string, number>>;
  readonly parts: readonly PartWork[];
}

/** The columns of a chart in which a part worked. */
export interface Strip {
  readonly name: string;
  readonly columns: ReadonlySet<number>;
}

/** Which column of a chart a moment falls in. */
export type ColumnOf = (atMs: number) => number;

/** Follows the work of a machine that is not a vehicle through a recording, in order of time. */
export interface WorkMeter<Telemetry = unknown> {
  /** Bytes that were written to the device. */
  sent(bytes: Uint8Array, atMs: number): void;
  /** A one-off command that the device accepted. */
  accepted(command: string, atMs: number): void;
  /** `undefined` while its link is not live. */
  sample(telemetry: Telemetry | undefined, atMs: number): void;
  /** `notes` are sentences on what the figures leave out. */
  finish(endMs: number): { work: Work; strips: Strip[]; notes: string[] };
}

export function greatest(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? Math.max(...known) : undefined;
}
