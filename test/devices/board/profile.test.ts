import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/base/errors.js';
import { wantedRig } from '../../../src/config/devices.js';
import { resolveSettings } from '../../../src/config/load.js';
import { printSettings } from '../../../src/config/print.js';
import { parseToml } from '../../../src/config/toml-file.js';
import { board } from '../../../src/devices/board/index.js';
import { profileOf } from '../../../src/devices/board/profile.js';
import { MAX_STORED_BYTES } from '../../../src/devices/board/profile-rules.js';
import { Protocol } from '../../../src/devices/board/protocol.js';
import { commandReader, replyReader } from '../../../src/devices/board/reader.js';
import { SHIPPED } from '../../../src/devices/board/shipped.js';
import { textTemplate } from '../../../src/devices/board/templates.js';
import { machineOf } from '../../../src/devices/identity.js';
import { digitOf } from '../../../src/devices/index.js';
import { recordOf } from '../../../src/ledger/device-debt.js';
import { decodeRecord, encodeRecord } from '../../../src/ledger/record.js';
import { BOARDS, LEAST, profileFrom } from '../../support/boards.js';
import { cut, cutPlaces } from '../../support/bytes.js';

const FIXTURE = readFileSync('test/fixtures/profile-v1.toml', 'utf8');
const BINARY = LEAST.replace('line_end = "\\r"', 'framing = "crc16"')
  .replace('m {left} {right}', '01 {left:i16} {right:i16}')
  .replace('m 0 0', '02');

const folder = mkdtempSync(join(tmpdir(), 'roverdeck-profiles-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(config, flags = {}, profile = LEAST) {
  writeFileSync(join(folder, 'rover.toml'), profile);
  return resolveSettings(parseToml(Buffer.from(config), 'config'), join(folder, 'config.toml'), flags);
}
const BOARD = '[board]\naddress = "/dev/null"\nprofile = "rover.toml"\n';

describe('format version 1', () => {
  it('opens a stored file, and gives the bytes that it always gave', () => {
    const protocol = Protocol.of(profileFrom(FIXTURE));
    const frames = [
      protocol.start(),
      protocol.drive({ forward: 1.25, turn: 60 }),
      protocol.stop(),
      protocol.probe(1),
      protocol.extra('blade', 'off'),
    ];
    expect(frames.map((each) => each.join(''))).toEqual([
      '<7 W 400>\r\n',
      '<7 D 1.25>\r\n<7 S 60.00>\r\n',
      '\r\n<7 X>\r\n',
      '<7 T?>\r\n',
      '<7 B 0>\r\n<7 L 0>\r\n',
    ]);
  });

  it('has the stored form that ledgers hold', () => {
    const { settings } = decodeRecord(readFileSync('test/fixtures/ledger-board-v1.json'));
    expect(settings.profile_data).toEqual(profileFrom(FIXTURE));
  });

  it('takes a framing in any letter case', () => {
    expect(profileFrom(BINARY.replace('crc16', 'CRC16'))).toEqual(profileFrom(BINARY));
  });

  it('is what the manual and the example show', () => {
    const [, first] = /```toml\n(.*?)```/s.exec(readFileSync('docs/start/board.md', 'utf8'));
    expect(profileFrom(first)).toEqual({ ...profileFrom(LEAST), settle_ms: 2000 });
    expect(profileFrom(readFileSync('examples/board/rover.toml', 'utf8')).title).toBe('Example rover');
    expect(profileFrom(readFileSync('test/support/demo-board.toml', 'utf8'))).toEqual(profileOf());
  });

  it.each([
    ['a byte-order mark and CRLF', `\ufeff${FIXTURE.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${FIXTURE.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['other letter case', FIXTURE.replace('watchdog_ms', 'Watchdog-MS')],
  ])('reads the same with %s', (_, content) => {
    expect(load(BOARD, {}, content).board.profile_data).toEqual(profileFrom(FIXTURE));
  });
});

describe('a bad profile', () => {
  it.each([
    [
      LEAST.replace('m 0 0', 'm {left} 0'),
      'line 7: stop is a constant, and must not hold {left}; write the value itself',
    ],
    [
      LEAST.replace('{right}', '{rigth}'),
      'line 5: drive has the unknown placeholder {rigth}; did you mean right?',
    ],
    [LEAST.replace('stop = "m 0 0"\n', ''), 'line 5: stop is missing; add a line such as stop = "m 0 0"'],
    [
      BINARY.replace('{right:i16}', '{right:i8}'),
      'line 6: max gives -200 to 200, and {right:i8} holds only -128 to 127; lower it',
    ],
    [
      BINARY.replace('{right:i16}', '{right:u16}'),
      'line 6: max gives -200 to 200, and {right:u16} holds only 0 to 65535',
    ],
    [SHIPPED.get('sabertooth').replace('max = 127', 'max = 128'), 'holds only -127 to 127'],
    [BINARY.replace('{right:i16}', '{right}'), 'line 5: drive cannot be read: {right} needs a type'],
    [BINARY.replace('"02"', '"2"'), 'line 7: stop cannot be read: "2" is not a byte'],
    [LEAST.replace('m 0 0', 'm 0 10'), 'line 7: stop is a drive command that moves the wheels'],
    [`${LEAST}centre = 1500`, 'line 7: stop is a drive command that moves the wheels'],
    [`${LEAST}start = "m 50 50"`, 'line 9: start is a drive command that moves'],
    [LEAST.replace(' {right}', ''), 'line 5: drive needs both {left} and {right}'],
    [LEAST.replace(' {right}', '{right}'), 'line 5: drive has two placeholders with nothing between'],
    [LEAST.replace('{right}', '{right}\\r'), 'line 5: drive must not hold a line end'],
    [LEAST.replace('m 0 0', 'm\xa00 0'), 'line 7: stop has a character that is not ASCII'],
    [LEAST.replace('"\\r"', "'\\r'"), 'line 4: line_end holds a backslash; write it in double quotes'],
    [LEAST.replace('"\\r"', '"CRLF"'), 'line 4: line_end must be the characters themselves'],
    [LEAST.replace('200', '0.5'), 'line 6: max is 0.5, which 0 decimals cannot hold; raise decimals'],
    [LEAST.replace('200', '"200"'), 'got "200"; leave out the quotes'],
    [
      LEAST.replace('watchdog_ms = 0', 'watchdog_ms = 2'),
      'line 8: watchdog_ms must be 0 for none, or at least 100',
    ],
    [LEAST.replace('57600', '300'), 'line 3: baud is too slow'],
    [
      `${LEAST.replace('= 1', '= 2')}new_key = 1`,
      'line 1: version must be 1; a higher one needs a newer roverdeck',
    ],
    [`${LEAST}deadband = 5`, 'line 9: deadband is not a key here; did you mean dead_band?'],
    [`${LEAST}full_speed_mps = 1`, 'line 9: full_speed_mps needs track_m'],
    [
      `${LEAST}[extras.blade]\nsend = "b 1"`,
      'line 9: extras.blade.stop is missing; add a line such as stop = "l 0"',
    ],
    [`${LEAST}[extras.blade]\nsend = "b"\nstop = "b"`, 'line 11: extras.blade.stop is the same as send'],
    [`${LEAST}[probe]\nanswer = "v"\ndecimals = 2`, 'line 11: probe.decimals is not a key here; move it up'],
    [
      `${LEAST}[[probe]]\nanswer = "v"\n[[probe]]\nanswer = "{volts}"`,
      'line 12: probe.answer has the unknown placeholder {volts}',
    ],
    [`${LEAST}[probe]\nsend = "?"\nanswer = "{*}"`, 'line 11: probe.answer could be taken for another line'],
    [
      `${LEAST}ack = "OK"\n[probe]\nsend = "?"\nanswer = "OK"`,
      'line 12: probe.answer could be taken for another line',
    ],
    [`${LEAST}[probe]\nsend = "m 0 0"\nanswer = "OK"`, 'line 9: probe must be a command of its own'],
    [`${LEAST}[readings]\nbattery = {}`, 'line 10: readings.battery is in no answer'],
    [
      `${LEAST}start = [${Array(8).fill(`"${'\\"'.repeat(190)}"`)}]`,
      'is the most that is kept with an owed stop',
    ],
  ])('is refused with its line and the fix: %#', (text, message) => {
    expect(() => profileFrom(text)).toThrow(UsageError);
    expect(() => profileFrom(text)).toThrow(/^rover\.toml line \d+: /);
    expect(() => profileFrom(text)).toThrow(message);
  });

  it('gives a UsageError or a profile that can drive and stop, whatever is done to a good one', () => {
    const pieces = [
      '',
      '{left}',
      '{*}',
      '{_}',
      '{bus}',
      '{battery}',
      '{constructor}',
      '{_:0}',
      '"',
      '[',
      ' ',
      '0',
      '-',
      '.5',
      '\n',
      'FF ',
      '1e99',
    ];
    const texts = fc
      .constantFrom(FIXTURE, LEAST, BINARY, ...SHIPPED.values())
      .map((text) => text.replace(/^\s*#.*\n/gm, ''));
    fc.assert(
      fc.property(texts, fc.nat(), fc.nat(6), fc.constantFrom(...pieces), (text, place, removed, piece) => {
        const at = place % text.length;
        let protocol;
        try {
          protocol = Protocol.of(profileFrom(text.slice(0, at) + piece + text.slice(at + removed)));
        } catch (error) {
          return void expect(error).toBeInstanceOf(UsageError);
        }
        expect([protocol.stop().length > 0, protocol.drive({}).length > 0]).toEqual([true, true]);
      }),
      { numRuns: 400 },
    );
  });
});

describe('matching', () => {
  it('reads back the numbers that a template was filled with', () => {
    const number = fc.integer({ min: -1e9, max: 1e9 }).map((whole) => whole / 100);
    const between = fc.constantFrom(' ', ',', ':', '"}', ' R', '\t');
    fc.assert(
      fc.property(number, number, between, (left, right, gap) => {
        const template = textTemplate(`(.*{left}${gap}{right}$`);
        expect(template.match(template.fill({ left, right }, 2))).toEqual({ left, right });
      }),
    );
  });

  it('never goes back, so a pattern that would take a regular expression for ever ends at once', () => {
    expect(textTemplate(`${'{*}a'.repeat(45)}b`).match(Buffer.alloc(500, 'a'))).toBeUndefined();
  });

  it.each(BOARDS)('finds the frames of $title behind any noise, however they are cut up', ({ profile }) => {
    const protocol = Protocol.of(profile);
    const answers = protocol.replies.slice(0, profile.probe ? 1 : 0).map((form) => protocol.encode(form));
    const cases = [
      [commandReader, protocol.stop()],
      ...answers.map((answer) => [replyReader, [protocol.lineEnd, answer]]),
    ];
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 900, size: 'max' }), cutPlaces, (noise, places) => {
        for (const [readerOf, frames] of cases) {
          const reader = readerOf(protocol);
          const read = cut(Buffer.concat([noise, ...frames]), places).flatMap((piece) => reader.push(piece));
          expect(read.at(-1).message.type).toMatch(/^(drive|stop|answer)$/);
          expect(read.reduce((total, { bytes }) => total + bytes.length, 0)).toBeGreaterThan(
            noise.length * 0.9 - 4,
          );
        }
      }),
      { numRuns: 30 },
    );
  });
});

describe("a board's settings", () => {
  it('find a profile beside the config, and print as they load', () => {
    const settings = load(`${BOARD}baud = 9600\nfull_speed_mps = 1\ntrack_m = 0.4`);
    expect(settings.board).toMatchObject({
      profile: join(folder, 'rover.toml'),
      profile_data: { baud: 9600, track_m: 0.4 },
    });
    expect(load(printSettings(settings)).board).toEqual(settings.board);
  });

  it("state the profile's content, so that a controller with an older copy is not joined", () => {
    const sums = [LEAST, `# a comment\n${LEAST}`, LEAST.replace('200', '100')].map(
      (text) => load(BOARD, {}, text).stated.devices.board.profile_checksum,
    );
    expect([sums[0] === sums[1], sums[0] === sums[2]]).toEqual([true, false]);
  });

  it('read no profile for a board that is not used', () => {
    expect(load('[board]\nprofile = "gone.toml"').board.profile_data).toBeUndefined();
  });

  it('give a simulator its profile, and no settle time', () => {
    const [{ id, simulated, settings }, ...others] = wantedRig(
      load('', { sim: true, profile: 'Arduino-Bridge' }),
    );
    expect([id, simulated, settings.settle_ms, settings.profile_data.max, others]).toEqual([
      'board',
      true,
      undefined,
      255,
      [],
    ]);
  });

  it('tell boards on one bus apart, and give each a key', () => {
    const table = (name, bus) =>
      `[devices.${name}]\nkind = "board"\naddress = "tcp://127.0.0.1:9"\nprofile = "sabertooth"\nbus_address = ${bus}\n`;
    const rig = wantedRig(load(BOARD + table('front', 128) + table('back', 129)));
    expect(rig.map(({ id, settings }) => [digitOf(id, rig), machineOf(board, settings)])).toEqual([
      ['6', ''],
      ['7', 'bus address 128'],
      ['8', 'bus address 129'],
    ]);
    expect(Protocol.of(rig[2].settings.profile_data).stop()[1].toString('hex')).toBe('81040005');
    expect(() => load(table('front', 128) + table('back', 128))).toThrow('same address');
  });

  it.each([
    ['', { board: '/dev/null' }, 'board needs a profile; add --profile NAME'],
    ['', { profile: 'vesc' }, '--profile needs a board'],
    ['', { board: 'sim', profile: 'vecs' }, 'did you mean vesc?'],
    [BOARD.replace('rover', 'gone'), {}, 'gone.toml: no such file'],
    [`${BOARD}invert_steering = true`, {}, 'does not apply to My rover; use invert_left'],
    [`${BOARD}bus_address = 1`, {}, 'which has no {bus}'],
    [`${BOARD}track_m = 1`, {}, "the config's track_m needs full_speed_mps"],
    [`${BOARD}profile_data = {}`, {}, 'board.profile_data is not a setting'],
  ])('are refused with the fix: %#', (config, flags, message) => {
    expect(() => load(config, flags)).toThrow(message);
  });

  it('fit a ledger record with the largest profile, long paths and many causes', () => {
    const path = `/dev/serial/by-id/${'x'.repeat(90)}`;
    const { board: settings } = load(BOARD);
    const title = 'x'.repeat(
      MAX_STORED_BYTES - JSON.stringify({ ...settings.profile_data, title: '' }).length,
    );
    const entry = {
      id: 'x'.repeat(20),
      kind: 'board',
      settings: {
        ...settings,
        address: path,
        profile: path,
        profile_data: { ...settings.profile_data, title },
      },
    };
    const cause = { cause: '停'.repeat(260), wallMs: Date.now() };
    const going = Array.from({ length: 9 }, (_, index) => `${'x'.repeat(15)}${index}`);
    const debt = {
      going,
      owed: 'estop',
      latch: { ...cause, later: Array(5).fill({ ...cause, cause: 'x'.repeat(160) }) },
    };
    const record = recordOf(
      entry,
      { names: [path, '/dev/ttyUSB0'], machine: 'bus address 128' },
      debt,
      'controller',
    );
    expect(decodeRecord(encodeRecord(record))).toMatchObject({
      going,
      settings: entry.settings,
      latch: cause,
    });
  });
});
