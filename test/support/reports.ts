/** Findings that are made by hand, for the tests of what shows them. */
import { COLUMNS } from '../../src/report/types.js';

const LINK = { livePercent: 100, losses: 0, longestLossS: 0, malformed: 0, roundTripMs: null };

const device = (id, more) => ({
  id,
  kind: id,
  simulated: false,
  link: LINK,
  batteryV: null,
  batteryPercent: null,
  highestCurrentA: null,
  highestTemperatureC: null,
  estimates: [],
  notes: [],
  ...more,
});

export const car = (id = 'kmc', more = {}) =>
  device(id, {
    kind: 'kmc',
    distanceM: 412.34,
    topSpeedMps: 1.5,
    measured: true,
    toScale: true,
    following: { meanErrorMps: 0.042, errorPercent: 4.6 },
    obstacles: { limitedS: 12.3, heldS: 0, overriddenS: 0 },
    batteryV: { start: 12.6, end: 11.8, lowest: 11.8 },
    highestCurrentA: 7.25,
    highestTemperatureC: 41,
    ...more,
  });

export const unscaled = (id = 'suspension') =>
  device(id, {
    distanceM: 42.5,
    topSpeedMps: 0.5,
    measured: false,
    toScale: false,
    following: null,
    obstacles: null,
    estimates: ['distanceM', 'topSpeedMps'],
  });

const part = (name, workedS) => ({
  name,
  workedS,
  spells: workedS * 2,
  polledS: workedS * 0.8,
  agrees: true,
});

export const weeder = (disagreeing = []) =>
  device('multivator', {
    plants: { foxtail: 31, cocklebur: 12, ragweed: 7, corn: 140 },
    processMessages: 160,
    parts: [
      ...[3, 0, 12.5, 1, 1, 0, 4, 2].map((workedS, index) => part(`sprayer ${index}`, workedS)),
      ...[20, 0, 31.5].map((workedS, index) => part(`tiller ${index}`, workedS)),
    ].map((each) => (disagreeing.includes(each.name) ? { ...each, polledS: 0.4, agrees: false } : each)),
    estimates: ['parts.polledS'],
  });

export const stop = (atS, more = {}) => ({
  atS,
  kind: 'estop',
  reason: 'estop',
  cause: 'Space pressed',
  by: 'pi (812)',
  device: null,
  deliveries: [{ device: 'kmc', outcome: 'sent', tookMs: 3 }],
  deliveryMs: 3,
  deliveryIsEstimate: false,
  ...more,
});

export const lostStop = (atS) =>
  stop(atS, {
    kind: 'forced',
    reason: 'device-lost',
    device: 'kmc',
    cause: 'KMC lost: no reply',
    by: null,
    deliveries: [{ device: 'kmc', outcome: 'undelivered', tookMs: null }],
    deliveryMs: null,
  });

export const report = (more = {}) => ({
  version: 1,
  robot: 'rover',
  name: null,
  file: '/runs/a.mcap',
  start: '2026-05-04T09:30:00.000Z',
  lengthS: 754,
  problems: [],
  drivers: [{ name: 'pi (812)', program: false, armedS: 600, drivingS: 412 }],
  stops: [stop(65), lostStop(700)],
  alarms: [{ atS: 640, device: 'kmc', text: 'battery low', times: 2, lastedS: 31 }],
  markers: [{ atS: 200, by: 'pi (812)' }],
  operatorLinkStalls: 0,
  devices: [car()],
  omitted: { stops: 0, alarms: 0, markers: 0 },
  ...more,
});

export const columns = (valueAt) => Array.from({ length: COLUMNS }, (_, index) => valueAt(index));

/** Every piece of text that can come from a recording is `text`. */
export function findingsFullOf(text) {
  const undelivered = { device: text, outcome: 'undelivered', tookMs: null };
  const parts = [{ name: text, workedS: 1, spells: 1, polledS: 9, agrees: false }];
  return {
    report: report({
      robot: text,
      name: text,
      file: text,
      problems: [text],
      drivers: [{ name: text, program: true, armedS: 1, drivingS: 1 }],
      stops: [stop(1, { cause: text, by: `${text}!`, deliveries: [undelivered] })],
      alarms: [{ atS: 1, device: text, text, times: 1, lastedS: 1 }],
      markers: [{ atS: 1, by: text }],
      devices: [
        car(text, { kind: `${text}!`, toScale: false, notes: [text], plants: { [`${text}!`]: 1 }, parts }),
      ],
    }),
    charts: [
      {
        device: text,
        track: [{ xM: 0, yM: 0 }],
        plots: [{ title: text, unit: text, lines: [{ name: `${text}!`, columns: columns(() => [1, 2]) }] }],
        strips: [{ name: text, columns: columns(() => true) }],
      },
    ],
  };
}
