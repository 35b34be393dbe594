/** Drivers, stops and alarms in words, for the terminal and the page. */
import type { Alarm, Driver, Report, ReportedStop, StopDelivery } from '../types.js';
import { counted, duration, fixed } from './units.js';

export const driverName = ({ name, program }: Driver): string => (program ? `${name} (program)` : name);

export const stopKind = ({ kind }: ReportedStop): string => (kind === 'estop' ? 'e-stop' : 'forced stop');

export const isUndelivered = ({ deliveries }: ReportedStop): boolean =>
  deliveries.some(({ outcome }) => outcome === 'undelivered');

/** Such as "2 e-stops, 1 forced stop". */
export function stopTally({ stops, omitted }: Report): string {
  const kinds = ['e-stop', 'forced stop'].flatMap((kind) => {
    const count = stops.filter((stop) => stopKind(stop) === kind).length;
    return count > 0 ? counted(count, kind) : [];
  });
  return [...kinds, ...(omitted.stops > 0 ? [`${omitted.stops} more`] : [])].join(', ');
}

/** The cause, after the device that it concerns unless it names that. */
export const causeOf = ({ cause, device }: ReportedStop): string =>
  device === null || cause.toLowerCase().includes(device.toLowerCase()) ? cause : `${device}: ${cause}`;

export const causeAndActor = (stop: ReportedStop): string =>
  stop.by === null || stop.cause.includes(stop.by) ? causeOf(stop) : `${causeOf(stop)}, by ${stop.by}`;

const took = (stop: ReportedStop, ms: number): string =>
  `${stop.deliveryIsEstimate ? '~' : ''}${fixed(ms, 0)} ms`;

/** What became of the stop at one device. */
export function deliveryAt(stop: ReportedStop, { device, outcome, tookMs }: StopDelivery): string {
  if (outcome === 'undelivered') return `${device}: NOT DELIVERED`;
  if (outcome === 'unknown') return `${device}: not recorded`;
  return `${device}: ${outcome}${tookMs === null ? '' : ` in ${took(stop, tookMs)}`}`;
}

/** What became of the stop, at its worst. */
export function deliveryOf(stop: ReportedStop): string {
  const missed = stop.deliveries.filter(({ outcome }) => outcome === 'undelivered');
  if (missed.length > 0) return `NOT DELIVERED to ${missed.map(({ device }) => device).join(', ')}`;
  return stop.deliveryMs === null ? 'no delivery recorded' : `delivered in ${took(stop, stop.deliveryMs)}`;
}

export const alarmSpan = ({ times, lastedS }: Alarm): string =>
  times > 1 ? `${times} times, ${duration(lastedS)} in all` : `for ${duration(lastedS)}`;
