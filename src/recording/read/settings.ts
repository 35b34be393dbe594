import * as z from 'zod';
import type { DeviceSettings, TableSchema } from '../../devices/device.js';
import { safeText } from '../../devices/fields.js';
import { deviceNamed } from '../../devices/index.js';
import { parseJson } from '../format/json.js';

const table = z.record(z.string(), z.unknown()).catch({});

/** The settings of a run, as far as they can be read. */
const recordedRun = z
  .looseObject({ robot: safeText.optional().catch(undefined), devices: table })
  .catch({ devices: {} });

export function recordedRobot(json: string): string | undefined {
  return recordedRun.parse(parseJson(json)).robot;
}

export interface RecordedDevice {
  readonly kind: string;
  readonly settings: DeviceSettings;
}

export function recordedDevice(json: string, id: string): RecordedDevice {
  const run = recordedRun.parse(parseJson(json));
  const { kind: given, ...recorded } = table.parse(deviceNamed(id) ? run[id] : run.devices[id]);
  const kind = typeof given === 'string' ? given : id;
  const schema = deviceNamed(kind)?.settings;
  return { kind, settings: schema ? acceptable(schema, recorded) : {} };
}

/** A value that today's schema refuses, or does not know, is left out. */
function acceptable(schema: TableSchema<DeviceSettings>, recorded: Record<string, unknown>): DeviceSettings {
  const { data, error } = schema.safeParse(recorded);
  if (data) return data;
  const refused = error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys' ? issue.keys : issue.path.slice(0, 1),
  );
  const rest = Object.entries(recorded).filter(([key]) => !refused.includes(key));
  return schema.safeParse(Object.fromEntries(rest)).data ?? schema.parse({});
}
