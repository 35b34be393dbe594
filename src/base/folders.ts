import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

function xdg(variable: string, fallback: string): string {
  const folder = process.env[variable] ?? '';
  return join(isAbsolute(folder) ? folder : join(homedir(), fallback), 'roverdeck');
}

export function defaultConfigFile(): string {
  return join(xdg('XDG_CONFIG_HOME', '.config'), 'config.toml');
}

export function defaultRecordingFolder(): string {
  return join(xdg('XDG_STATE_HOME', '.local/state'), 'recordings');
}

export function ledgerFolder(): string {
  return join(xdg('XDG_STATE_HOME', '.local/state'), 'ledger');
}

export function firstKeysFile(): string {
  return join(xdg('XDG_STATE_HOME', '.local/state'), 'first-keys.json');
}
