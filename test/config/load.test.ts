import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bindKeys } from '../../src/config/bind-keys.js';
import { resolveSettings } from '../../src/config/load.js';
import { printSettings } from '../../src/config/print.js';
import { parseToml } from '../../src/config/toml-file.js';
import { STREAM_DEFAULTS } from '../../src/devices/kmc/options.js';
import { formatSettingsFile, readSettingsFile } from '../../src/devices/multivator/settings-file.js';
import { UsageError } from '../../src/base/errors.js';

const load = (content, flags = {}) =>
  resolveSettings(parseToml(Buffer.from(content), 'robot.toml'), 'robot.toml', flags);
const CLEAN = '# Größe\n[multivator]\naddress = "127.0.0.1:8010"\n\n[kmc]\nmax_speed_mps = 0.5\n';

describe('the config file', () => {
  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['a legacy code page in a comment', Buffer.from(CLEAN, 'latin1')],
    ['other letter case', CLEAN.replace('kmc', 'KMC').replace('max_speed_mps', 'Max-Speed-MPS')],
  ])('loads the same with %s', (_, content) => {
    expect(load(content)).toEqual(load(CLEAN));
    expect(load(content).kmc.max_speed_mps).toBe(0.5);
  });

  it.each([
    ['[kmc]\nmax_sped_mps = 1', 'kmc.max_sped_mps is not a setting; did you mean max_speed_mps?'],
    ['[multivater]', 'multivater is not a setting; did you mean multivator?'],
    ['limit_percent = 20', 'it belongs under [drive]'],
    ['kmc = "/dev/ttyKMC"', 'kmc must be a table'],
    [
      '[drive]\nlimit_percent = "20"',
      'drive.limit_percent must be a whole number from 10 to 100, got "20"; leave out the quotes',
    ],
    ['[drive]\nrepeat_max_ms = 900', 'from 50 to 250, got 900'],
    ['[kmc]\nmax_speed_mps = nan', 'got NaN'],
    ['[kmc]\nbaud = 9600', 'more than 9600 baud'],
    ['[kmc]\nbaud = 9600\nBAUD = 300', 'kmc.baud is given twice'],
    ['[kmc]\naddress = /dev/ttyKMC', 'line 2 (address = /dev/ttyKMC)'],
    [Buffer.from('[kmc]\naddress = "/dev/ü"', 'latin1'), 'save the file as UTF-8'],
    ['[multivator]\naddress = "localhost:0"', 'multivator.address: the port must be 1–65535'],
    ['[keys]\nestop = "e"', 'always Space'],
    ['[keys]\nforward = "Space"', 'space cannot be moved'],
    ['[keys]\nforward = "j"', 'keys.forward and keys.multivator_next_part are both "j"'],
    ['[keys]\nfroward = "i"', 'did you mean forward?'],
    ['[keys]\nforward = 5', 'must be a key in quotes'],
    ['[kmc]\nbaud =\xa0300', 'no-break space'],
    ['[kmc]\nallstate_motor_left = 1', 'must be different motors'],
    ['[kmc]\ncommand_timeout_ms = 0', 'from 100 to 1000, got 0'],
    ['# car\nkmc:\n  address: /dev/ttyKMC', 'this looks like YAML, and the file must be TOML'],
    ['---\nkmc: {baud: 300}', 'this looks like YAML'],
    ['[kmc]\nbaud: 300', 'this looks like YAML'],
    ['{\n  "kmc": {"baud": 300}\n}', 'this looks like JSON, and the file must be TOML'],
    ['[kmc]\nbaud 300', 'the file must be TOML: write key = value'],
    ['version = 2', 'needs a newer roverdeck'],
  ])('refuses %j', (content, message) => {
    expect(() => load(content)).toThrow(message);
    expect(() => load(content)).toThrow(/^robot.toml/);
  });

  it.each([
    ['dotted keys', (depth) => `${'a.'.repeat(depth)}a = 1`],
    ['a header', (depth) => `[[${'a.'.repeat(depth)}a]]`],
    ['lists', (depth) => `a = ${'[\n'.repeat(depth)}${']'.repeat(depth)}`],
    ['inline tables', (depth) => `a = ${'{a='.repeat(depth)}1${'}'.repeat(depth)}`],
    ['keys inside a list', (depth) => `[keys]\nstop = [{${'a.'.repeat(depth)}a = 1}]`],
  ])('refuses deep nesting by %s', (_, nested) => {
    for (const depth of [9, 20_000])
      expect(() => load(nested(depth))).toThrow('robot.toml: tables or lists are nested over 8 deep');
  });

  it('gives settings or a UsageError for any bytes', () => {
    const line = fc.oneof(
      fc.constantFrom(
        '[kmc]',
        '[keys]',
        '[[drive]]',
        'address = 1',
        'baud = []',
        'forward = []',
        '__proto__ = {}',
        'constructor = "x"',
        'a.b = 1979-05-27',
      ),
      fc.string(),
    );
    fc.assert(
      fc.property(
        fc.oneof(
          fc.uint8Array(),
          fc.array(line).map((lines) => lines.join('\n')),
        ),
        (content) => {
          try {
            return load(content).version === 1;
          } catch (error) {
            return error instanceof UsageError;
          }
        },
      ),
      { numRuns: 500 },
    );
  });

  it('gives way to flags, and --sim drops only its addresses', () => {
    const settings = load(CLEAN, { sim: true, kmc: 'sim', 'kmc-rate': '250', 'no-record': true });
    expect(settings).toMatchObject({
      kmc: { address: 'sim', control_rate_hz: 250, max_speed_mps: 0.5 },
      recording: { enabled: false },
    });
    expect(settings.multivator.address).toBeUndefined();
  });

  it('prints as a file that loads back the same, with every KMC driver option', () => {
    const printed = printSettings(load(`${CLEAN}[keys]\nforward = ["I", "up"]`));
    expect(printSettings(load(printed))).toBe(printed);
    expect(printed).toContain('forward = ["i", "up"]');
    expect(printed).toContain('kmc_servo_down = [","]');
    expect(Object.keys(load(printed).kmc)).toEqual(
      expect.arrayContaining([...Object.keys(STREAM_DEFAULTS), 'max_queue', 'rts_always_on']),
    );
  });

  it('lets a file keep any key that a later release has made a default', () => {
    const released = Object.keys(parseToml(readFileSync('test/fixtures/config-v1.toml'), '').keys);
    const { all } = bindKeys();
    const later = all.filter(({ name }) => !released.includes(name));
    expect(later.map(({ name }) => name)).toEqual(expect.arrayContaining(['hand_over', 'focus_ros']));
    expect(later.filter(({ yields }) => !yields)).toEqual([]);
    for (const key of ['i', '5', 'pageup', ',', '.']) {
      const printed = printSettings(load(`[keys]\nmarker = "${key}"`));
      const bindings = bindKeys(load(printed).keys);
      for (const { global, own } of [bindings.of('kmc'), bindings.of('battlecreek', 'Ports'), bindings.wire])
        expect([...global, ...own].filter(({ keys }) => keys.includes(key)).map(({ name }) => name)).toEqual([
          'marker',
        ]);
    }
    const { own } = bindKeys(load('[keys]\nmultivator_halt = "b"').keys).of('multivator');
    expect(own.filter(({ keys }) => keys.includes('b')).map(({ name }) => name)).toEqual(['multivator_halt']);
  });

  it("gives a file that spells out the first release's keys every later default too", () => {
    const { keys } = load(readFileSync('test/fixtures/config-v1.toml'));
    const table = ({ all }) => all.map(({ name, keys }) => [name, keys]);
    expect(table(bindKeys(keys))).toEqual(table(bindKeys()));
  });

  it('opens a file of format version 1 with every key', () => {
    const content = readFileSync('test/fixtures/config-v1.toml');
    const expanded = Buffer.from(String(content).replaceAll('"~/', `"${homedir()}/`));
    expect(load(content)).toMatchObject(parseToml(expanded, ''));
  });
});

describe("the multivator's settings file", () => {
  const read = (text) => readSettingsFile(parseToml(Buffer.from(text), 'f.toml'), 'f.toml');

  it('opens format version 1', () => {
    expect([...read(readFileSync('test/fixtures/multivator-settings-v1.toml')).values()]).toEqual([
      400, 2000, 2000, 2, 1500, 1500, 10, 90, 20, 80, 2,
    ]);
  });

  it("keeps a blank board's impossible values as comments", () => {
    const text = formatSettingsFile(
      new Map([
        ['Precision', 65535],
        ['TillerAccuracy', 65535],
      ]),
    );
    expect([text.includes('# TillerAccuracy = 65535'), [...read(text)]]).toEqual([
      true,
      [['Precision', 65535]],
    ]);
  });

  it.each([
    ['Precison = 1', 'did you mean Precision?'],
    ['Precision = "1"', 'without quotes'],
    ['KeepAliveTimeout = 0', '500–65535'],
    ['', 'holds no settings'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
