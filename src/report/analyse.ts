/** Reads a run once, from start to end, and keeps only sums and lists of a bounded size. */
import * as z from 'zod';
import { clamp } from '../base/range.js';
import { status } from '../client/protocol/snapshot.js';
import { safeText } from '../devices/fields.js';
import { deviceNamed } from '../devices/index.js';
import { obstacleView } from '../devices/obstacle-view.js';
import { LONGEST_STEP_MS } from '../devices/track.js';
import type { ColumnOf } from '../devices/vitals.js';
import { stopStep } from '../recording/format/channels.js';
import { contentOf, type Message, type Recording } from '../recording/reader.js';
import { type ListedStop, stopsOf } from '../recording/stops.js';
import { Alarms } from './alarms.js';
import { Deliveries } from './deliveries.js';
import { DeviceTally } from './device.js';
import { Drivers } from './drivers.js';
import { seconds } from './tallies.js';
import {
  COLUMNS,
  type Findings,
  type Marker,
  MAX_LISTED,
  REPORT_VERSION,
  type ReportedStop,
  type StopDelivery,
} from './types.js';

/** The reasons for a stop that blame the operator's own link. */
const LINK_STALLS = new Set([
  ...['paused', 'lapsed', 'unwatched', 'link-silent', 'link-slow'],
  ...['console-silent', 'terminal-silent'],
]);

const marker = z.object({ by: safeText });
const command = z.object({ device: z.string(), command: z.string(), ok: z.boolean() });
const written = z.object({ direction: z.literal('tx'), data: z.string() });

type Reader = (message: Message) => void;

async function talliesFor(recording: Recording): Promise<DeviceTally[]> {
  const { startMs, endMs } = recording;
  const columnOf: ColumnOf = (atMs) =>
    clamp(Math.floor(((atMs - startMs) / Math.max(1, endMs - startMs)) * COLUMNS), 0, COLUMNS - 1);
  return Promise.all(
    recording.deviceIds.map(async (id) => {
      const recorded = recording.device(id);
      const kind = deviceNamed(recorded.kind);
      return new DeviceTally(id, recorded, kind, await kind?.workMeter?.(columnOf), columnOf);
    }),
  );
}

/** Calls `take` for each message that fits the schema. */
function reading<Content>(
  schema: z.ZodType<Content>,
  take: (content: Content, atMs: number) => void,
): Reader {
  return (message) => {
    const { success, data } = schema.safeParse(contentOf(message));
    if (success) take(data, message.timeMs);
  };
}

function deviceReaders(device: DeviceTally, deliveries: Deliveries): [string, Reader][] {
  const { id, meter } = device;
  const readers: [string, Reader][] = [
    [`/${id}/telemetry`, (message) => device.takeTelemetry(contentOf(message), message.timeMs)],
    [`/${id}/obstacles`, reading(obstacleView, (view) => (device.obstacles = view))],
    [`/${id}/stop`, reading(stopStep, (step, atMs) => deliveries.step(id, step, atMs))],
  ];
  if (!meter) return readers;
  const readWrite = reading(written, ({ data }, atMs) => meter.sent(Buffer.from(data, 'base64'), atMs));
  return [...readers, [`/${id}/raw`, (message) => message.json.includes('"tx"') && readWrite(message)]];
}

function reported(
  stop: ListedStop,
  startMs: number,
  deliveries: StopDelivery[],
  sampled: boolean,
): ReportedStop {
  const timesMs = deliveries.flatMap(({ tookMs }) => tookMs ?? []);
  const allArrived = timesMs.length > 0 && timesMs.length === deliveries.length;
  return {
    atS: seconds(stop.timeMs - startMs),
    kind: stop.kind,
    reason: stop.reason,
    cause: stop.cause,
    by: stop.actor ?? null,
    device: stop.device ?? null,
    deliveries,
    deliveryMs: allArrived ? Math.max(...timesMs) : null,
    deliveryIsEstimate: sampled,
  };
}

export async function analyse(recording: Recording): Promise<Findings> {
  const { startMs, endMs } = recording;
  const allStops = stopsOf(recording);
  const stops = allStops.slice(0, MAX_LISTED);
  const deliveries = new Deliveries(
    stops.map(({ timeMs }) => timeMs),
    !recording.channels.some(({ topic }) => topic.endsWith('/stop')),
  );
  const devices = await talliesFor(recording);
  const deviceWith = (id: string): DeviceTally | undefined => devices.find((device) => device.id === id);
  const [drivers, alarms] = [new Drivers(), new Alarms()];
  const markers: Marker[] = [];
  let markerCount = 0;
  /** As the panels have them. Another tool may have written the channels in any order. */
  let order = recording.deviceIds;

  const readStatus = reading(status, (state, atMs) => {
    order = state.devices.map(({ id }) => id);
    drivers.take(state);
    alarms.take(state, atMs);
    deliveries.take(state, atMs);
    for (const view of state.devices) deviceWith(view.id)?.takeStatus(view, atMs);
  });
  const readMarker = reading(marker, ({ by }, atMs) => {
    if (++markerCount <= MAX_LISTED) markers.push({ atS: seconds(atMs - startMs), by });
  });
  const readCommand = reading(command, (outcome, atMs) => {
    if (outcome.ok) deviceWith(outcome.device)?.meter?.accepted(outcome.command, atMs);
  });
  const readers = new Map<string, Reader>([
    ['/status', readStatus],
    ['/markers', readMarker],
    ['/commands', readCommand],
    ...devices.flatMap((device) => deviceReaders(device, deliveries)),
  ]);

  let [lastMs, unknownMs] = [startMs, 0];
  for (const message of recording.messages(-Infinity, (topic) => readers.has(topic))) {
    const elapsedMs = message.timeMs - lastMs;
    if (elapsedMs > LONGEST_STEP_MS) {
      unknownMs += elapsedMs;
      for (const { meter } of devices) meter?.sample(undefined, lastMs);
    } else if (elapsedMs > 0) {
      const driving = devices.some((device) => device.driving);
      drivers.elapse(elapsedMs, driving);
      alarms.elapse(elapsedMs);
      for (const device of devices) device.elapse(lastMs, message.timeMs);
    }
    lastMs = Math.max(lastMs, message.timeMs);
    readers.get(message.topic)!(message);
  }

  devices.sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id));
  const ids = devices.map(({ id }) => id);
  const finished = devices.map((device) => device.finish(endMs));
  const gaps = unknownMs > 0 ? [`empty for ${seconds(unknownMs)} s, which the figures leave out`] : [];
  return {
    report: {
      version: REPORT_VERSION,
      robot: recording.robot ?? null,
      name: recording.name ?? null,
      file: recording.path,
      start: new Date(startMs).toISOString(),
      lengthS: seconds(endMs - startMs),
      problems: [...recording.problems, ...gaps],
      drivers: drivers.list,
      stops: stops.map((stop) => reported(stop, startMs, deliveries.of(stop, ids), deliveries.sampled)),
      alarms: alarms.list(startMs),
      markers,
      operatorLinkStalls: allStops.filter(({ reason }) => LINK_STALLS.has(reason)).length,
      devices: finished.map(({ figures }) => figures),
      omitted: {
        stops: allStops.length - stops.length,
        alarms: alarms.omitted,
        markers: markerCount - markers.length,
      },
    },
    charts: finished.map(({ charts }) => charts),
  };
}
