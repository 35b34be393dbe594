import { bindKeys } from './key-table.js';
import { escapePath, isPath } from './paths.js';
import { type Settings, tableOf, TABLES } from './schema.js';

/** JSON's strings, numbers and lists are TOML too. */
function assignment(key: string, value: unknown): string {
  if (value === undefined) return `# ${key} = ""`;
  if (Array.isArray(value)) return `${key} = [${value.map((item) => JSON.stringify(item)).join(', ')}]`;
  return `${key} = ${JSON.stringify(value)}`;
}

/** The effective settings as a commented file that loads back the same. */
export function printSettings(settings: Settings): string {
  const lines = ['# roverdeck settings. Every key is optional; flags win over this file.', 'version = 1'];
  for (const [name, table] of Object.entries(TABLES)) {
    lines.push('', `[${name}]`);
    for (const [key, field] of Object.entries(table.shape)) {
      const value = tableOf(settings, name)[key];
      lines.push(
        `# ${field.description}`,
        assignment(key, isPath(name, key, value) ? escapePath(value) : value),
      );
    }
  }
  lines.push('', '[keys]', '# One key or a list. Space (e-stop), Ctrl+C and Ctrl+Z cannot be moved.');
  for (const { name, keys, help } of bindKeys(settings.keys).all)
    lines.push(`${assignment(name, keys.length > 0 ? keys : undefined).padEnd(48)}# ${help}`);
  return `${lines.join('\n')}\n`;
}
