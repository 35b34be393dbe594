import * as z from 'zod';
import type { DeviceSettings } from '../../devices/device.js';
import { deviceNamed } from '../../devices/index.js';
import { parseJson } from '../format/json.js';

const table = z.record(z.string(), z.unknown()).catch({});

/** A device's table from a recording. A value that today's schema refuses, or does not know, is left out. */
export function recordedSettings(json: string, id: string): DeviceSettings {
  const schema = deviceNamed(id)?.settings;
  if (!schema) return {};
  const recorded = table.parse(table.parse(parseJson(json))[id]);
  const { data, error } = schema.safeParse(recorded);
  if (data) return data;
  const refused = error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys' ? issue.keys : issue.path.slice(0, 1),
  );
  const rest = Object.entries(recorded).filter(([key]) => !refused.includes(key));
  return schema.safeParse(Object.fromEntries(rest)).data ?? schema.parse({});
}
