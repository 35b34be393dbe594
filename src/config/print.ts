import type { TableSchema } from '../devices/device.js';
import { deviceNamed } from '../devices/index.js';
import { withoutSecrets } from './camera.js';
import { devicesInUse } from './devices.js';
import { bindKeys } from './bind-keys.js';
import { obstacleTable } from './obstacles.js';
import { escapePath, isPath } from './paths.js';
import { type Settings, tableOf, TABLES } from './schema.js';
import type { Table } from './toml-file.js';

/** JSON's strings, numbers and lists are TOML too. */
function assignment(key: string, value: unknown): string {
  if (value === undefined) return `# ${key} = ""`;
  if (Array.isArray(value)) return `${key} = [${value.map((item) => JSON.stringify(item)).join(', ')}]`;
  return `${key} = ${JSON.stringify(value)}`;
}

function settingLines(table: string, { shape }: TableSchema, values: Table): string[] {
  return Object.entries(shape).flatMap(([key, { description }]) => {
    const value = values[key];
    return [`# ${description}`, assignment(key, isPath(table, key, value) ? escapePath(value) : value)];
  });
}

/** The effective settings as a commented file that loads back the same. */
export function printSettings(whole: Settings): string {
  const settings = { ...whole, camera: withoutSecrets(whole.camera) };
  const lines = ['# roverdeck settings. Every key is optional; flags win over this file.', 'version = 1'];
  lines.push("# the robot's name; without it, the host's", assignment('robot', settings.robot));
  for (const [name, schema] of Object.entries(TABLES))
    lines.push('', `[${name}]`, ...settingLines(name, schema, tableOf(settings, name)));
  for (const [name, table] of Object.entries(settings.devices ?? {})) {
    const own = settingLines(table.kind, deviceNamed(table.kind)!.settings, table);
    lines.push('', `[devices.${name}]`, assignment('kind', table.kind), ...own);
  }
  for (const [name, table] of Object.entries(settings.obstacles ?? {}))
    lines.push('', `[obstacles.${name}]`, ...settingLines('obstacles', obstacleTable, table));
  lines.push('', '[keys]', '# One key or a list. Space (e-stop), Ctrl+C and Ctrl+Z cannot be moved.');
  for (const { name, keys, help } of bindKeys(settings.keys, devicesInUse(settings)).all)
    lines.push(`${assignment(name, keys.length > 0 ? keys : undefined).padEnd(48)}# ${help}`);
  return `${lines.join('\n')}\n`;
}
