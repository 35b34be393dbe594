/** A run's and a device's figures in words. The terminal, the page and the comparison all show these. */
import type { PartWork } from '../../devices/vitals.js';
import type { DeviceReport, FirstAndLast, Report } from '../types.js';
import { isUndelivered } from './events.js';
import { day, duration, fixed, timeOfDay } from './units.js';

export interface Phrase {
  readonly text: string;
  /** It tells of something that went wrong. */
  readonly wrong?: boolean;
}

export interface Figure {
  readonly label: string;
  /** `undefined` where it does not apply, or is not known. */
  readonly value: string | undefined;
  readonly wrong?: boolean;
  /** It says nothing unusual, so it is left out where room is short. */
  readonly quiet?: boolean;
}

export const isVehicle = (device: DeviceReport): boolean => device.distanceM !== undefined;

/** "~" if the field, or the one that holds it, is an estimate. */
function mark({ estimates }: DeviceReport, field: string): string {
  return estimates.some((name) => name === field || field.startsWith(`${name}.`)) ? '~' : '';
}

function ifKnown<T>(value: T | null | undefined, word: (value: T) => string): string | undefined {
  return value === null || value === undefined ? undefined : word(value);
}

/** A count of things that should not happen. */
function mishaps(label: string, count: number, more = ''): Figure {
  return { label, value: count > 0 ? `${count}${more}` : '0', wrong: count > 0, quiet: count === 0 };
}

/** Without a scale, full speed counts as 1 m/s. A distance is then a time at full speed, and a speed a share. */
export function motionFigures(device: DeviceReport): Figure[] {
  const { distanceM, topSpeedMps, toScale, measured, following, obstacles } = device;
  const about = (field: string): string => (measured && toScale ? mark(device, field) : '~');
  const distance = (metres: number): string => {
    if (toScale) return `${fixed(metres, metres < 10 ? 2 : 1)} m`;
    return metres === 0 ? '0' : `${duration(metres)} at full speed`;
  };
  const speed = (mps: number): string =>
    toScale ? `${fixed(mps, 2)} m/s` : `${fixed(mps * 100, 0)}% of full`;
  const obstacleTime = (field: 'limitedS' | 'heldS' | 'overriddenS'): string | undefined =>
    ifKnown(obstacles, (times) => mark(device, `obstacles.${field}`) + duration(times[field]));
  return [
    { label: 'distance', value: ifKnown(distanceM, (metres) => about('distanceM') + distance(metres)) },
    {
      label: 'top speed',
      value: ifKnown(topSpeedMps, (mps) => about('topSpeedMps') + speed(mps)),
      quiet: topSpeedMps === 0,
    },
    {
      label: 'off its commands by',
      value: ifKnown(
        following,
        ({ meanErrorMps, errorPercent }) =>
          `${mark(device, 'following')}${speed(meanErrorMps)} (${fixed(errorPercent, 0)}%)`,
      ),
    },
    { label: 'limited by obstacles', value: obstacleTime('limitedS') },
    { label: 'held by obstacles', value: obstacleTime('heldS'), quiet: !obstacles?.heldS },
    { label: 'limit overridden', value: obstacleTime('overriddenS'), quiet: !obstacles?.overriddenS },
  ];
}

export function powerFigures(device: DeviceReport): Figure[] {
  const level = (
    field: 'batteryV' | 'batteryPercent',
    label: string,
    places: number,
    unit: string,
  ): Figure[] => {
    const [known, about] = [device[field], mark(device, field)];
    const change = ({ start, end }: FirstAndLast): string =>
      `${about}${fixed(start, places)} → ${fixed(end, places)}${unit}`;
    const dipped = known && known.lowest < 0.97 * Math.min(known.start, known.end);
    return [
      { label, value: ifKnown(known, change) },
      {
        label: `lowest ${label}`,
        value: ifKnown(known, ({ lowest }) => `${about}${fixed(lowest, places)}${unit}`),
        quiet: !dipped,
      },
    ];
  };
  return [
    ...level('batteryV', 'battery', 1, ' V'),
    ...level('batteryPercent', 'charge', 0, '%'),
    {
      label: 'highest current',
      value: ifKnown(
        device.highestCurrentA,
        (amps) => `${mark(device, 'highestCurrentA')}${fixed(amps, 1)} A`,
      ),
    },
    {
      label: 'highest temperature',
      value: ifKnown(
        device.highestTemperatureC,
        (degrees) => `${mark(device, 'highestTemperatureC')}${fixed(degrees, 0)} °C`,
      ),
    },
  ];
}

export function linkFigures({ link }: DeviceReport): Figure[] {
  const { livePercent, losses, longestLossS, malformed, roundTripMs } = link;
  // Rounding must not hide a loss.
  const live = (percent: number): string =>
    percent >= 100 && losses === 0 ? '100%' : `${fixed(Math.min(percent, 99.9), 1)}%`;
  return [
    { label: 'link live', value: ifKnown(livePercent, live) ?? 'never', wrong: livePercent === null },
    mishaps('link losses', losses, ` (${losses > 1 ? 'longest ' : ''}${duration(longestLossS)})`),
    mishaps('malformed frames', malformed),
    {
      label: 'round trip',
      value: ifKnown(roundTripMs, ({ mean, worst }) => `${fixed(mean, 0)} ms, worst ${fixed(worst, 0)}`),
    },
  ];
}

export function plantFigures({ plants = {}, processMessages }: DeviceReport): Figure[] {
  const total = Object.values(plants).reduce((sum, count) => sum + count, 0);
  return [
    { label: 'plants', value: ifKnown(processMessages, () => String(total)) },
    ...Object.entries(plants).map(([label, count]) => ({ label, value: String(count), quiet: total === 0 })),
    { label: 'Process messages', value: ifKnown(processMessages, String), quiet: true },
  ];
}

export function deviceFigures(device: DeviceReport): Figure[] {
  return [motionFigures, plantFigures, powerFigures, linkFigures].flatMap((figures) => figures(device));
}

/** A part's times are always in seconds, so that they can be added up. Where the two disagree, neither is certain. */
export function partTimes(part: PartWork): { worked: string; polled: string } {
  return {
    worked: `${part.agrees ? '' : '~'}${fixed(part.workedS, 1)} s`,
    polled: `~${fixed(part.polledS, 1)} s`,
  };
}

export const isIdle = ({ workedS, polledS }: PartWork): boolean => workedS === 0 && polledS === 0;

/** How the parts' times stand against the polled states. */
export function pollCheck({ parts = [] }: DeviceReport): Phrase {
  const names = parts.filter(({ agrees }) => !agrees).map(({ name }) => name);
  return names.length === 0
    ? { text: 'Times are from the commands, and the polled states agree.' }
    : {
        text: `Times are from the commands. The polled states DISAGREE for ${names.join(', ')}.`,
        wrong: true,
      };
}

export const isSimulated = ({ devices }: Report): boolean =>
  devices.length > 0 && devices.every(({ simulated }) => simulated);

export function titleOf({ robot, name }: Report): string {
  return [robot ?? 'Unnamed robot', ...(name === null ? [] : [name])].join(': ');
}

export const startOf = ({ start }: Report): string => `${day(start)} ${timeOfDay(start)}`;

/** The totals of a run. Where the report left some stops out, those by kind are the least there were. */
export function runFigures({ drivers, stops, alarms, markers, omitted, ...report }: Report): Figure[] {
  const driven = (program: boolean): number =>
    drivers.reduce((sum, driver) => sum + (driver.program === program ? driver.drivingS : 0), 0);
  const stopCount = (kind: string): string =>
    `${stops.filter((stop) => stop.kind === kind).length}${omitted.stops > 0 ? ' or more' : ''}`;
  const [slowest] = stops
    .filter(({ deliveryMs }) => deliveryMs !== null)
    .sort((a, b) => b.deliveryMs! - a.deliveryMs!);
  return [
    { label: 'length', value: duration(report.lengthS) },
    { label: 'driven by hand', value: duration(driven(false)) },
    { label: 'driven by programs', value: duration(driven(true)), quiet: driven(true) === 0 },
    { label: 'e-stops', value: stopCount('estop') },
    { label: 'forced stops', value: stopCount('forced') },
    {
      label: 'slowest delivery',
      value: slowest && `${slowest.deliveryIsEstimate ? '~' : ''}${fixed(slowest.deliveryMs!, 0)} ms`,
    },
    ...(stops.some(isUndelivered)
      ? [mishaps('stops NOT DELIVERED', stops.filter(isUndelivered).length)]
      : [{ label: 'stops NOT DELIVERED', value: undefined }]),
    { label: 'alarms', value: String(alarms.length + omitted.alarms) },
    { label: 'markers', value: String(markers.length + omitted.markers) },
    mishaps('operator link stalls', report.operatorLinkStalls),
  ];
}

export const problemsOf = ({ problems }: Report): string[] =>
  problems.map((problem) => `The recording is ${problem}.`);

/** What "~" stands for in these runs. With `allPolled`, the polled times that agree are shown too. */
export function estimateKey(reports: readonly Report[], allPolled = false): string[] {
  const devices = reports.flatMap((report) => report.devices);
  const vehicles = devices.filter(isVehicle);
  const parts = devices.flatMap((device) => device.parts ?? []);
  const kinds = [
    vehicles.some(({ measured }) => !measured) && 'distance and speed worked out from commands',
    parts.some(({ agrees }) => allPolled || !agrees) && 'polled times, and times that they disagree with',
    reports.some(({ stops }) =>
      stops.some((stop) => stop.deliveryIsEstimate && stop.deliveries.length > 0),
    ) && 'delivery times that may be 100 ms too long',
  ].filter((kind) => kind !== false);
  const isUsed =
    kinds.length > 0 || devices.flatMap(deviceFigures).some(({ value }) => value?.startsWith('~'));
  const unscaled = [
    ...new Set(vehicles.filter(({ toScale, distanceM }) => !toScale && distanceM! > 0).map(({ id }) => id)),
  ];
  return [
    ...(isUsed ? [`~ marks an estimate${kinds.length > 0 ? `: ${kinds.join('; ')}` : ''}.`] : []),
    ...(unscaled.length > 0
      ? [`No real speed is known for ${unscaled.join(', ')}, so no metres are given.`]
      : []),
  ];
}
