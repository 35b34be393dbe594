import type { Delivery, StopKind } from '../safety/owed-stop.js';
import type { Scan } from '../safety/scan.js';
import type { z } from 'zod';
import type { CommandKind, Motion, Speeds } from '../safety/supervisor.js';
import type { Link } from '../transport/link.js';
import type { SerialOptions } from '../transport/serial.js';
import type { Plan } from './check-plan.js';
import type { Controls } from './controls.js';
import type { Simulator } from './simulator.js';
import type { Travel } from './travel.js';
import type { ColumnOf, Vitals, WorkMeter } from './vitals.js';

export type { Delivery };
export type Direction = 'tx' | 'rx';
export type NoteKind = 'trouble' | 'info';

export interface Command {
  /** `held` lasts only while it is renewed; `estop` stops every device. */
  readonly kind: CommandKind | 'held' | 'estop';
  /** The device falls silent for a while afterwards, and that is no failure. */
  readonly restarts?: boolean;
}

/** A command that has been checked, with the text that it was read from. */
export type Parsed<Cmd extends Command = Command> = Cmd & { readonly text: string };

/** What an adapter has found out about its machine, such as a message type. The names are stored, so they never change. */
export type Learned = Readonly<Record<string, unknown>>;

/** What an adapter tells its owner. */
export interface Observer {
  /** The device can be commanded. */
  up(): void;
  /** It cannot, although the link may be open. */
  down(reason: string): void;
  /** It cannot be commanded yet, and nothing is wrong. */
  preparing(reason: string): void;
  /** One whole incoming frame, and whether it made sense. */
  received(frame: Uint8Array, valid: boolean): void;
  /** `trouble`, the default, means that a command did not do what was asked. */
  note(text: string, kind?: NoteKind): void;
}

/** What an adapter for a vehicle adds. `limit` is the share of top speed allowed. */
export interface Vehicle<Cmd extends Command = Command> {
  /** Each axis is -1 to 1, left positive. */
  drive(forward: number, turn: number, limit: number, sideways?: number): void;
  /** Where the vehicle's scale is known. A speed over the limit is scaled down with its curvature kept. */
  velocity?(mps: number, radps: number, limit: number, sidewaysMps?: number): void;
  /** Throws a RangeError for speeds that this particular machine cannot take. */
  check?(speeds: Speeds): void;
  /**
   * Goes with `velocity`, for the obstacle limit: what `drive`, `velocity` or a command would command at that
   * limit. It sends nothing. A command that turns no wheel gives zeros, and what cannot be told `undefined`.
   */
  speedsOf?(motion: Motion<Parsed<Cmd>>, limit: number): Speeds | undefined;
  /** Where a command sets a car's steering, on the scale of `turn`. 0 if it does not steer; `undefined` if that cannot be told. */
  turnOf?(command: Parsed<Cmd>): number | undefined;
  /** How long a command now takes over its link, where that is measured. */
  delayMs?(): number;
}

/** Takes the scans of a device that has a scanner of its own. */
export interface ScanListener {
  /** `atMs` is when it was taken, and `source` names where it came from. */
  scan(scan: Scan, atMs: number, source: string): void;
  fault(text: string): void;
}

/** How a device is stopped, and what it can tell of that. safety/owed-stop.ts decides when a stop is owed. */
export interface Stops<Cmd extends Command = Command> {
  /** `inherited` names parts that another process set going, which the stop must cover. Unknown names are ignored. */
  send(kind: StopKind, inherited: readonly string[]): Promise<Delivery>;
  /** Whether held motion has been ended, and that is not yet known to have arrived. */
  halting(): boolean;
  /**
   * Names the parts that a motion starts, for a stop that must know them. The ledger stores these names:
   * never change one.
   */
  partsOf?(motion: Motion<Parsed<Cmd>>): string[];
  /** Whether something that it set going goes on without renewal, such as a sprayer. */
  leftOn?(): boolean;
  /** Whether the device itself reports motion that a stop at that time, of all or of `parts`, should have ended. */
  seenMoving?(stoppedAtMs: number, parts?: readonly string[]): boolean;
  /** Whether the device itself reports rest since its latest stop arrived, which makes that `acknowledged`. */
  seenAtRest?(): boolean;
  /** A console has cleared the e-stop. */
  unlatch?(): void;
}

/** Speaks one device's protocol over a link. It starts stopped and keeps no command across a loss. */
export interface Adapter<Telemetry = unknown, Cmd extends Command = Command> {
  readonly vehicle?: Vehicle<Cmd>;
  readonly stops: Stops<Cmd>;
  telemetry(): Telemetry;
  /** Conditions that the operator should know of, each with a text that stays the same while it lasts. */
  alarms(): string[];
  /** The ledger stores this with the device's settings, as `learned`. */
  learned?(): Learned;
  /** Takes what was learned under an earlier controller, before the link opens. It comes from a file: check it. */
  recall?(learned: Learned): void;
  /** Called once, before the link opens. With `needed`, it looks for scans even if no setting says where. */
  watchScans?(listener: ScanListener, needed: boolean): void;
  /** Throws a RangeError for a well-formed command that this particular machine cannot take. */
  check?(command: Cmd): void;
  /** Sends a command that is not held, and resolves with the reply in words. */
  execute(command: Parsed<Cmd>): Promise<string>;
  /** Starts or renews a held command, in place of any other held motion. `limit` caps its speed. */
  hold(command: Parsed<Cmd>, limit: number): void;
  /** Ends driving or a held command. */
  halt(): void;
  /** Lets the repeats of its last stop go out, and ends its timers. Its owner then closes the link. */
  close(): Promise<void> | void;
}

/** The part of an observer that a protocol's session needs. */
export type Listener = Pick<Observer, 'up' | 'down' | 'received'>;

export interface DeviceSettings {
  readonly address?: string | undefined;
  /** How long it must be left in silence after its link opens. */
  readonly settle_ms?: number;
  /** Over 0 for a vehicle that can move sideways. */
  readonly max_sideways_mps?: number;
  /** The only authority to trust, for a wss:// address. */
  readonly ca_file?: string;
  /** Only in the ledger, and so for a guardian. */
  readonly learned?: Learned;
}

/** A table of the config file. */
export type TableSchema<Values = unknown> = z.ZodType<Values> & {
  readonly shape: Readonly<Record<string, z.ZodType>>;
};

/** The config's own way to read a file, whatever editor saved it. */
export interface TomlFiles {
  readText(path: string): string;
  parseToml(bytes: Buffer, path: string): Record<string, unknown>;
}

export interface SettingsSource {
  readonly files: TomlFiles;
  /** The name of the device's table. */
  readonly where: string;
  /** Where a relative path starts. */
  readonly folder: string;
}

/** How to reach a kind of device and talk to it. It loads no schema, so that the guardian stays small. */
export interface Wiring<
  Settings extends DeviceSettings = DeviceSettings,
  Telemetry = unknown,
  Cmd extends Command = Command,
> {
  /** The protocol's name, which is also its folder. */
  readonly kind: string;
  readonly title: string;
  /** Set for a TCP device; a serial one has `serial` instead. */
  readonly defaultPort?: number;
  serial?(settings: Settings): SerialOptions;
  /** Which machine the settings choose, where one address leads to several: a topic, or a bus address. */
  machine?(settings: Settings): string;
  /** Validates a command without sending it. Throws a RangeError that gives the allowed form or range. */
  parse(command: string, settings: Settings): Cmd;
  /** A command for the log, where its own text does not name parts as the panel does. */
  inWords?(command: Cmd): string;
  /** A frame in words, for the wire view. */
  describe(frame: Uint8Array, direction: Direction, settings?: Settings): string;
  /** Whether a frame is a poll, its answer or an idle repeat. */
  isRoutine?(frame: Uint8Array, direction: Direction, settings?: Settings): boolean;
  /** Imports ahead of time what `connect` would import on first use, so that the guardian's stop does not wait. */
  preload?(): void;
  connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, Cmd>;
}

/** Everything the rest of the program knows about a kind of device. */
export interface DeviceKind<
  Settings extends DeviceSettings = DeviceSettings,
  Telemetry = unknown,
  Ui = object,
> extends Wiring<Settings, Telemetry> {
  readonly vehicle: boolean;
  /** Set if the device never sends a byte, so that an open link does not show that it is there. */
  readonly mute?: boolean;
  /** As `mute`, where the settings decide that. */
  isMute?(settings: Settings): boolean;
  /** Its address is written as a URL of this scheme. */
  readonly scheme?: 'ws';
  /** It is simulated only when it is asked for. */
  readonly onRequest?: boolean;
  /** Losing an established link is an e-stop, not only a reason to disarm. */
  readonly lossIsEstop?: boolean;
  readonly settings: TableSchema<Settings>;
  /** Further flags, each with the setting that it overrides. */
  readonly flags?: Readonly<Record<string, string>>;
  /** Gives the settings that come from a file which its table names. Throws a UsageError. */
  load?(settings: Settings, source: SettingsSource): Record<string, unknown>;
  readonly telemetry: z.ZodType<Telemetry>;
  /** Its commands, one form a line, for help and errors. */
  readonly usage: readonly string[];
  readonly controls: Controls<Telemetry, Ui>;
  /** The steps of its guided check, and what follows from their answers. */
  checkPlan(settings: Settings, telemetry: Telemetry): Plan;
  /** Vehicles only. How it is moving, for its track and its recorded pose. */
  travel?(telemetry: Telemetry, settings: Settings): Travel;
  /** For a report: what a sample says of its commands, its battery and its link. */
  vitals?(telemetry: Telemetry, settings: Settings): Vitals;
  /** For a report: what follows the work of its parts. */
  workMeter?(columnOf: ColumnOf): Promise<WorkMeter<Telemetry>>;
  /** One sample for two that share a column of a chart, such that a short burst of work still shows. */
  mergeSamples?(earlier: Telemetry, later: Telemetry): Telemetry;
  /** Flags of `roverdeck sim` that choose which variant is simulated. One without a value is a switch. */
  readonly simulatorFlags?: Readonly<Record<string, { readonly value?: string; readonly help: string }>>;
  /** Lines for `doctor` about what is at the other end. It gets a link of its own, and moves nothing. */
  explore?(link: Link, settings: Settings, id: string): Promise<string[]>;
  simulator(flags?: Readonly<Record<string, unknown>>, settings?: Settings): Promise<Simulator>;
}

/** A device of some kind, under its own name. */
export interface Device extends DeviceKind {
  /** Its name in the config, `send`, `pipe`, the ledger and recordings. */
  readonly id: string;
}
