/** The serial ports of this machine. They are listed, never opened. */
import { constants, existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { escapePath } from '../../config/paths.js';
import { DEVICES } from '../../devices/index.js';
import { explainObstacle } from '../../transport/serial.js';
import { accessError, type Finding } from './host.js';

/** Each port once, under the most stable name that it has. */
export function findPorts(dev = '/dev'): string[] {
  const list = (folder: string, pattern: RegExp): string[] =>
    existsSync(folder)
      ? readdirSync(folder)
          .filter((name) => pattern.test(name))
          .map((name) => join(folder, name))
      : [];
  const names = [
    ...list(join(dev, 'serial/by-id'), /./),
    ...list(join(dev, 'serial/by-path'), /./),
    ...list(dev, /^(tty(USB|ACM|AMA|THS|KMC)\d*|serial\d+|cu\..+)$/),
  ].filter(existsSync);
  return names.filter(
    (name, index) => names.findIndex((other) => realpathSync(other) === realpathSync(name)) === index,
  );
}

export function portFindings(ports: readonly string[]): Finding[] {
  if (ports.length === 0)
    return [['note', 'none found; plug the adapter in, and look in "dmesg" if it does not appear']];
  return ports.map((name) => {
    if (accessError(name, constants.R_OK | constants.W_OK))
      return ['note', explainObstacle(name, 'forbidden')];
    return ['ok', realpathSync(name) === name ? name : `${name} (now ${realpathSync(name)})`];
  });
}

/** A table for the config, for each port that no device uses yet. `taken` are the names of the devices. */
export function portTables(
  ports: readonly string[],
  used: readonly string[],
  taken: readonly string[],
): string[] {
  const nodes = used.filter(existsSync).map((path) => realpathSync(path));
  const kinds = DEVICES.filter((device) => device.serial !== undefined).map(({ kind }) =>
    JSON.stringify(kind),
  );
  const names = Array.from({ length: ports.length + taken.length }, (_, index) => `port${index + 1}`).filter(
    (name) => !taken.includes(name),
  );
  return ports
    .filter((port) => !nodes.includes(realpathSync(port)))
    .flatMap((port, index) => [
      '',
      `[devices.${names[index]}]`,
      `kind = ${kinds[0]}  # or ${kinds.slice(1).join(' or ')}`,
      `address = ${JSON.stringify(escapePath(port))}`,
    ]);
}
