import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { devicesInUse, wantedRig } from '../../src/config/devices.js';
import { bindKeys, bindKeysFor } from '../../src/config/bind-keys.js';
import { resolveSettings } from '../../src/config/load.js';
import { printSettings } from '../../src/config/print.js';
import { parseToml } from '../../src/config/toml-file.js';
import { useLedger } from '../support/state-folder.js';

const FIXTURE = readFileSync('test/fixtures/config-v1-named-devices.toml', 'utf8');
const KINDS = ['suspension', 'multivator', 'kmc', 'battlecreek', 'ros', 'board'];

const load = (text, flags = {}) => resolveSettings(parseToml(Buffer.from(text), 'c.toml'), 'c.toml', flags);
const table = (name, kind = 'kmc', address = 'sim', more = '') =>
  `[devices.${name}]\nkind = "${kind}"\naddress = "${address}"\n${more}\n`;
const cars = (count) => Array.from({ length: count }, (_, index) => table(`car${index}`)).join('');

/** Each device's focus keys. */
function keysOf(settings) {
  const used = devicesInUse(settings);
  const { global } = bindKeys(settings.keys, used);
  return Object.fromEntries(used.map(({ id }) => [id, global.find(({ focus }) => focus === id).keys.join()]));
}

describe('a config with named devices', () => {
  it('of version 1 opens whole', () => {
    const settings = load(FIXTURE);
    expect(settings.robot).toBe('car 1');
    expect(wantedRig(settings)).toMatchObject([
      { id: 'suspension', kind: 'suspension', simulated: false, settings: { address: '/dev/ttyUSB0' } },
      { id: 'left', kind: 'kmc', settings: { max_speed_mps: 1, invert_steering: false } },
      { id: 'right', kind: 'kmc', settings: { max_speed_mps: 2, invert_steering: true } },
      { id: 'bot_1', kind: 'ros', settings: { cmd_vel_topic: '/robot1/cmd_vel' } },
      { id: 'bot_2', kind: 'ros', settings: { namespace: '/robot2' } },
    ]);
    expect(keysOf(settings)).toEqual({ suspension: '1', left: '6', right: '=', bot_1: '8', bot_2: '9' });
  });

  it.each([
    ['the fixture', FIXTURE],
    ['nine devices', cars(9)],
    ['a path with a space and a quote', table('left', 'kmc', '/dev/a \\"b')],
  ])('prints as a file that loads back the same: %s', (_, text) => {
    const [before, printed] = [load(text), printSettings(load(text))];
    const after = load(printed);
    expect([after.robot, wantedRig(after), keysOf(after)]).toEqual([
      before.robot,
      wantedRig(before),
      keysOf(before),
    ]);
    expect(printSettings(after)).toBe(printed);
  });

  it('is simulated as it stands under --sim, with no real address left', () => {
    expect(wantedRig(load(FIXTURE, { sim: true })).map(({ id, settings }) => [id, settings.address])).toEqual(
      ['suspension', 'left', 'right', 'bot_1', 'bot_2'].map((id) => [id, 'sim']),
    );
    expect(() => load('', { sim: true, kmc: '/dev/ttyKMC' })).toThrow('--sim never reaches a real device');
  });

  it('takes [devices.kmc] for [kmc], which its flags override', () => {
    expect(wantedRig(load(table('kmc', 'kmc', '/dev/a'), { kmc: '/dev/b' }))).toMatchObject([
      { id: 'kmc', settings: { address: '/dev/b' } },
    ]);
  });

  it.each([
    ['devices = 3', 'devices must hold a table for each device'],
    ['[[devices]]\nkind = "kmc"', 'in single brackets'],
    ['[devices]\nkind = "kmc"', 'devices.kind must be a table; write [devices.NAME]'],
    ['[devices.left]\naddress = "sim"', '[devices.left] needs a kind in quotes'],
    ['[devices.left]\nkind = "kmc"', '[devices.left] has no address'],
    [table('left', 'kcm'), '"kcm" is not a kind; use one of suspension, '],
    [table('"../up"'), 'a name is 1 to 20 small letters'],
    [table('2nd'), 'starts with a letter'],
    [table('a'.repeat(21)), 'a name is 1 to 20'],
    [table('ros', 'kmc'), 'ros is the name of another kind'],
    [`[kmc]\nbaud = 115200\n${table('kmc')}`, '[kmc] and [devices.kmc] are one device'],
    [table('left') + table('LEFT'), 'devices.left is given twice'],
    [table('left', 'kmc', 'sim', 'max_sped_mps = 1'), 'not a setting of a kmc; did you mean max_speed_mps?'],
    [
      table('left', 'kmc', 'sim', 'max_speed_mps = "1"'),
      /devices.left.max_speed_mps must be .*leave out the quotes/,
    ],
    [table('left', 'kmc', 'sim', 'robot = "car1"'), 'move it to the top of the file'],
    [table('left', 'multivator', 'localhost:0'), 'devices.left.address: the port must be'],
    [cars(10), 'at most 9 devices, got 10'],
    [`${cars(9)}[kmc]\naddress = "sim"`, 'at most 9 devices, got 10'],
    [
      table('a', 'kmc', '/dev/x') + table('b', 'suspension', '/dev/../dev/x'),
      'a and b have the same address',
    ],
    [`[kmc]\naddress = "/dev/x"\n${table('b', 'kmc', '/dev/x')}`, 'kmc and b have the same address'],
    [table('a', 'ros', 'localhost') + table('b', 'ros', 'ws://127.0.0.1:9090/'), 'both choose /cmd_vel'],
    [table('a', 'ros', 'car:9') + table('b', 'multivator', 'CAR:9'), 'a and b have the same address'],
    [`${table('left')}[keys]\nfocus_lfet = "f"`, 'did you mean focus_left?'],
    ['robot = ""', 'robot must be a name of 1 to 32 characters'],
    ['robot = "a\\u001b[2J"', 'robot must be a name'],
  ])('names what is wrong in %j', (text, message) => {
    expect(() => load(text)).toThrow(message);
    expect(() => load(text)).toThrow(UsageError);
  });

  it('knows a link and its target for one address', () => {
    const [port, link] = ['tty', 'by-id'].map(
      (
        (folder) => (name) =>
          join(folder, name)
      )(useLedger().folder),
    );
    writeFileSync(port, '');
    symlinkSync(port, link);
    expect(() => load(table('a', 'kmc', port) + table('b', 'kmc', link))).toThrow(
      'a and b have the same address',
    );
  });

  it('loads, or is refused in words, whatever its tables hold', () => {
    const names = fc.constantFrom('left', 'kmc', 'ros', 'constructor', '__proto__', 'Arm', '', 'devices');
    const value = fc.oneof(
      fc.constantFrom(...KINDS, 'sim', '/dev/x', 'a:1', 'ws://a/b', '~x', '$X'),
      fc.jsonValue(),
    );
    const key = fc.constantFrom('kind', 'address', 'baud', 'namespace', 'cmd_vel_topic', 'toString');
    const tables = fc.dictionary(names, fc.oneof(value, fc.dictionary(key, value)));
    const whole = fc.dictionary(names, fc.record({ kind: fc.constantFrom(...KINDS), address: value }));
    fc.assert(
      fc.property(fc.oneof(tables, whole, value), fc.boolean(), (devices, sim) => {
        let rig;
        try {
          rig = wantedRig(resolveSettings({ devices }, 'c.toml', { sim }));
        } catch (error) {
          return void expect(error).toBeInstanceOf(UsageError);
        }
        expect(new Set(rig.map(({ id }) => id)).size).toBe(rig.length);
        if (sim) expect(rig.filter(({ simulated }) => !simulated)).toEqual([]);
      }),
      { numRuns: 400 },
    );
  });
});

describe('focus keys', () => {
  it('give each of up to nine devices a digit, and leave 1 to 5 with the devices named after their kinds', () => {
    fc.assert(
      fc.property(fc.subarray(KINDS), fc.nat(10), (kinds, count) => {
        const own = kinds.map((kind) => `[${kind}]\naddress = "sim"\n`).join('');
        const keys = keysOf(load(own + cars(Math.min(count, 9 - kinds.length))));
        for (const kind of kinds) expect(keys[kind]).toBe(String(KINDS.indexOf(kind) + 1));
        for (const key of Object.values(keys)) expect(key).toMatch(/^\d$/);
        expect(new Set(Object.values(keys)).size).toBe(Object.keys(keys).length);
      }),
      { numRuns: 40 },
    );
  });

  it('give each of nine devices a digit, unless the config chooses another key', () => {
    expect(Object.values(keysOf(load(cars(9))))).toEqual([...'678912345']);
    expect(keysOf(load(`${cars(9)}[keys]\nfocus_car8 = "~"`)).car8).toBe('~');
  });

  it("of the config are left out for a controller that lacks the device, and don't move to another", () => {
    const { global } = bindKeysFor([{ id: 'other', kind: 'kmc' }], { focus_left: ['f'] });
    expect(global.filter(({ keys }) => keys.includes('f'))).toEqual([]);
  });
});
