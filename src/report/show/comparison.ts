/** Lines up the figures of several runs: a column for each run, and a row for each figure. */
import type { DeviceReport, Report } from '../types.js';
import { driverName } from './events.js';
import {
  deviceFigures,
  type Figure,
  isIdle,
  isSimulated,
  isVehicle,
  partTimes,
  type Phrase,
  runFigures,
} from './figures.js';
import { day, timeOfDay } from './units.js';

export interface Section {
  /** Empty for the runs' own figures, which come first. */
  readonly title: string;
  readonly rows: readonly { readonly label: string; readonly cells: readonly Phrase[] }[];
}

const ONLY_VEHICLE = Symbol('the only vehicle of its run');

/** A row is left out if no run has anything to say in it. */
function section(title: string, columns: readonly (readonly Figure[])[]): Section {
  const labels = new Set(columns.flat().map(({ label }) => label));
  const rows = [...labels].flatMap((label) => {
    const figures = columns.map((column) => column.find((figure) => figure.label === label));
    if (!figures.some((figure) => figure?.value !== undefined && !figure.quiet)) return [];
    return {
      label,
      cells: figures.map((figure) => ({ text: figure?.value ?? '–', wrong: figure?.wrong ?? false })),
    };
  });
  return { title, rows };
}

function ofRun(report: Report): Figure[] {
  const { robot, name, start, problems, drivers } = report;
  const [main, ...others] = drivers;
  return [
    { label: 'robot', value: robot ?? undefined },
    { label: 'name', value: name ?? undefined },
    { label: 'devices', value: isSimulated(report) ? 'SIMULATED' : undefined },
    { label: 'date', value: day(start) },
    { label: 'started', value: timeOfDay(start) },
    {
      label: 'recording',
      value: problems.length > 0 ? 'not whole' : 'whole',
      wrong: problems.length > 0,
      quiet: problems.length === 0,
    },
    { label: 'driver', value: main && `${driverName(main)}${others.length > 0 ? ` +${others.length}` : ''}` },
    ...runFigures(report),
  ];
}

function ofDevice(device: DeviceReport, report: Report, named: boolean): Figure[] {
  return [
    { label: 'name', value: device.id, quiet: !named },
    {
      label: 'device',
      value: device.simulated ? 'SIMULATED' : 'real',
      quiet: !device.simulated || isSimulated(report),
    },
    ...deviceFigures(device),
    ...(device.parts ?? []).map((part) => {
      const { worked, polled } = partTimes(part);
      return {
        label: part.name,
        value: part.agrees ? worked : `${worked}, polled ${polled}`,
        wrong: !part.agrees,
        quiet: isIdle(part),
      };
    }),
  ];
}

/** Devices line up by their id. So does a run's only vehicle if a run of several has that id; otherwise with its like. */
export function compare(reports: readonly Report[]): Section[] {
  const vehicles = reports.map(({ devices }) => devices.filter(isVehicle));
  const amongSeveral = new Set(vehicles.flatMap((each) => (each.length > 1 ? each.map(({ id }) => id) : [])));
  const keyOf = (device: DeviceReport): string | symbol =>
    isVehicle(device) && !amongSeveral.has(device.id) ? ONLY_VEHICLE : device.id;
  const keys = new Set(reports.flatMap(({ devices }) => devices.map(keyOf)));
  return [
    section('', reports.map(ofRun)),
    ...[...keys].map((key) => {
      const alike = reports.map(({ devices }) => devices.find((device) => keyOf(device) === key));
      const ids = [...new Set(alike.flatMap((device) => device?.id ?? []))];
      return section(
        ids.length > 1 ? 'vehicle' : ids[0]!,
        alike.map((device, run) => (device ? ofDevice(device, reports[run]!, ids.length > 1) : [])),
      );
    }),
  ];
}
