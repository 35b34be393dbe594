import { homedir } from 'node:os';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { resolveSettings } from '../../src/config/load.js';
import { escapePath, expandPath } from '../../src/config/paths.js';
import { printSettings } from '../../src/config/print.js';
import { parseToml } from '../../src/config/toml-file.js';

const load = (content, flags = {}) =>
  resolveSettings(parseToml(Buffer.from(content), 'robot.toml'), 'robot.toml', flags);

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ['recording', 'folder'],
  ['controller', 'socket'],
  ['gamepad', 'path'],
  ['kmc', 'address'],
  ['suspension', 'address'],
])('%s.%s', (table, key) => {
  const read = (path) => load(`[${table}]\n${key} = ${JSON.stringify(path)}`)[table][key];

  it('means what it would in a shell', () => {
    vi.stubEnv('ROBOT', 'car $1');
    expect(['~/runs', '/a/$ROBOT/${ROBOT}x', '/a/~b', 'my\\ runs/\\$HOME', "/o'brien"].map(read)).toEqual([
      `${homedir()}/runs`,
      '/a/car $1/car $1x',
      '/a/~b',
      'my runs/$HOME',
      "/o'brien",
    ]);
  });

  it('is refused where only a shell could say, with the file and the key', () => {
    vi.stubEnv('EMPTY', '');
    const paths = [
      '$NO_SUCH_NAME/runs',
      '$EMPTY/runs',
      '$constructor',
      '~pi/runs',
      '/r/$(date)',
      '/r/`date`',
      '${A:-b}',
      '/dev/ttyUSB*',
      '/r/{a,b}',
      '%USERPROFILE%/r',
      'C:\\runs',
      '"/r"',
      '/r\0',
    ];
    for (const path of paths) {
      expect(() => read(path), path).toThrow(UsageError);
      expect(() => read(path), path).toThrow(`robot.toml: ${table}.${key}: `);
    }
  });
});

it("leaves a flag's path as its shell gave it, and prints it so that it loads back", () => {
  const settings = load('[kmc]\naddress = "$NO_SUCH_NAME"', { kmc: '/dev/$odd*', socket: '~/s' });
  expect([settings.kmc.address, settings.controller.socket]).toEqual(['/dev/$odd*', `${homedir()}/s`]);
  expect(load(printSettings(settings)).kmc.address).toBe('/dev/$odd*');
});

it('leaves network addresses alone', () => {
  expect(load('[kmc]\naddress = "tcp://[fe80::1%eth0]:4000"').kmc.address).toBe('tcp://[fe80::1%eth0]:4000');
});

it('can write any path', () => {
  fc.assert(
    fc.property(fc.string(), (path) => expandPath(escapePath(path), {}) === path),
    { numRuns: 1000 },
  );
});
