/** Follows one device through a run. What it last reported holds until it reports again. */
import { indexes } from '../base/range.js';
import type { Status } from '../client/protocol/snapshot.js';
import type { DeviceKind } from '../devices/device.js';
import type { ObstacleView } from '../devices/obstacle-view.js';
import { isMoving, type Travel } from '../devices/travel.js';
import type { ColumnOf, Vitals, WorkMeter } from '../devices/vitals.js';
import type { RecordedDevice } from '../recording/read/settings.js';
import { LinkTally } from './link.js';
import { Series } from './tallies.js';
import { type Charts, COLUMNS, type DeviceReport } from './types.js';
import { VehicleTally } from './vehicle.js';

const PLOTTED = [
  ['batteryV', 'battery', 'V'],
  ['batteryPercent', 'charge', '%'],
  ['currentA', 'current', 'A'],
  ['temperatureC', 'temperature', '°C'],
  ['roundTripMs', 'round trip', 'ms'],
] as const;
type Plotted = (typeof PLOTTED)[number][0];

export class DeviceTally {
  obstacles: ObstacleView | undefined;
  readonly #link = new LinkTally();
  readonly #vehicle: VehicleTally | undefined;
  readonly #series: Record<Plotted, Series>;
  #simulated = false;
  #telemetry: unknown;
  #travel: Travel | undefined;
  #vitals: Vitals = {};

  /** `kind` is `undefined` for a kind that this release does not know. */
  constructor(
    readonly id: string,
    private readonly recorded: RecordedDevice,
    private readonly kind: DeviceKind | undefined,
    readonly meter: WorkMeter | undefined,
    columnOf: ColumnOf,
  ) {
    this.#vehicle = kind?.travel && new VehicleTally(columnOf);
    const series = PLOTTED.map(([name]) => [name, new Series(columnOf)] as const);
    this.#series = Object.fromEntries(series) as Record<Plotted, Series>;
  }

  /** Whether it is a vehicle that moves, or is commanded to. */
  get driving(): boolean {
    return this.#link.live && (isMoving(this.#travel) || !!this.#vitals.commandedMps);
  }

  takeStatus(view: Status['devices'][number], atMs: number): void {
    const wasLive = this.#link.live;
    this.#link.take(view);
    this.#simulated = view.simulated;
    if (this.#link.live !== wasLive) this.#sample(atMs);
  }

  takeTelemetry(content: unknown, atMs: number): void {
    const telemetry = this.kind?.telemetry.safeParse(content).data;
    if (telemetry === undefined) return;
    this.#telemetry = telemetry;
    this.#travel = this.kind?.travel?.(telemetry, this.recorded.settings);
    this.#vitals = this.kind?.vitals?.(telemetry, this.recorded.settings) ?? {};
    this.#sample(atMs);
  }

  elapse(fromMs: number, toMs: number): void {
    this.#link.elapse(toMs - fromMs);
    if (this.obstacles) this.#vehicle?.guard(this.obstacles, toMs - fromMs);
    if (!this.#link.live) return;
    if (this.#travel) this.#vehicle?.move(this.#travel, this.#vitals.commandedMps, fromMs, toMs);
    for (const [name] of PLOTTED) this.#series[name].add(this.#vitals[name], fromMs, toMs);
  }

  finish(endMs: number): { figures: DeviceReport; charts: Charts } {
    const { batteryV, batteryPercent, currentA, temperatureC, roundTripMs } = this.#series;
    const vehicle = this.#vehicle?.figures;
    const { work, strips = [], notes = [] } = this.meter?.finish(endMs) ?? {};
    const { mean, highest: worst } = roundTripMs;
    const figures: DeviceReport = {
      id: this.id,
      kind: this.recorded.kind,
      simulated: this.#simulated,
      ...vehicle,
      ...(work && { plants: work.plants, processMessages: work.messages, parts: work.parts }),
      link: { ...this.#link.figures, roundTripMs: mean === null || worst === null ? null : { mean, worst } },
      batteryV: batteryV.firstAndLast,
      batteryPercent: batteryPercent.firstAndLast,
      highestCurrentA: currentA.highest,
      highestTemperatureC: temperatureC.highest,
      estimates: [
        ...(vehicle && !vehicle.measured ? ['distanceM', 'topSpeedMps'] : []),
        ...(work ? ['parts.polledS'] : []),
        ...(work?.parts.some(({ agrees }) => !agrees) ? ['parts.workedS'] : []),
      ],
      notes: this.kind ? notes : ['This release does not know its kind, so only its link is reported.'],
    };
    const plots = PLOTTED.filter(([name]) => !this.#series[name].isEmpty).map(([name, title, unit]) => ({
      title,
      unit,
      lines: [{ name: title, columns: this.#series[name].columns }],
    }));
    const charts: Charts = {
      device: this.id,
      track: this.#vehicle?.trail.points ?? [],
      plots: [...(this.#vehicle?.plots ?? []), ...plots],
      strips: strips.map(({ name, columns }) => ({
        name,
        columns: indexes(COLUMNS).map((column) => columns.has(column)),
      })),
    };
    return { figures, charts };
  }

  #sample(atMs: number): void {
    this.meter?.sample(this.#link.live ? this.#telemetry : undefined, atMs);
  }
}
