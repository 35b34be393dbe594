/** brltty takes some common USB serial adapters for braille displays, and their ports vanish. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from './host.js';

const TAKEN_CHIPS: Readonly<Record<string, string>> = { '1a86:7523': 'CH340', '10c4:ea60': 'CP210x' };
const RULES = ['etc', 'usr/lib', 'lib'].map((folder) => join(folder, 'udev/rules.d/85-brltty.rules'));
const FIX = 'unless you use a braille display, run "sudo apt remove brltty" and plug the adapter in again';

const list = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
const textOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8').trim() : '');

/** The chips of those adapters that are plugged in and have no port. */
function portless(usb: string): string[] {
  return list(usb).flatMap((name) => {
    const chip = TAKEN_CHIPS[['idVendor', 'idProduct'].map((id) => textOf(join(usb, name, id))).join(':')];
    return chip && !list(join(usb, `${name}:1.0`)).some((entry) => entry.startsWith('tty')) ? chip : [];
  });
}

export function brltty(root = '/'): Finding[] {
  // A rule in /etc overrides the packaged one, and an empty one masks it.
  const rule = RULES.map((path) => join(root, path)).find((path) => existsSync(path));
  if (rule === undefined || statSync(rule).size === 0) return [];
  return portless(join(root, 'sys/bus/usb/devices')).map((chip) => [
    'FAIL',
    `a ${chip} adapter is plugged in and has no port; brltty is installed, and takes these: ${FIX}`,
  ]);
}
