import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { FLAGS, SUBCOMMANDS } from '../../src/cli/catalogue.js';
import { helpFor } from '../../src/cli/help.js';
import { findPorts, portFindings } from '../../src/cli/doctor/ports.js';
import { UsageError } from '../../src/base/errors.js';

const parse = (line) =>
  parseArguments(line.match(/"[^"]*"|\S+/g)?.map((word) => word.replaceAll('"', '')) ?? []);

it.each([
  [
    '--kmc sim --kmc-rate=250 --no-record',
    { name: '', args: [], flags: { kmc: 'sim', 'kmc-rate': '250', 'no-record': true } },
  ],
  [
    'send --arm suspension move -64 -.5',
    { name: 'send', args: ['suspension', 'move', '-64', '-.5'], flags: { arm: true } },
  ],
  ['send kmc allstate 01', { name: 'send', args: ['kmc', 'allstate', '01'], flags: {} }],
  ['--config 7 status', { name: 'status', args: [], flags: { config: '7' } }],
  ['export --help', { name: 'export', args: [], flags: { help: true } }],
])('reads %s', (line, expected) => {
  expect(parse(line)).toEqual(expected);
});

it.each([
  ['--suspention x', 'did you mean --suspension?'],
  ['stauts', 'did you mean status?'],
  ['serve --gamepad x', '--gamepad does not go with this command'],
  ['--kmc', '--kmc needs a value'],
  ['--kmc a --kmc b', 'given twice'],
  ['send kmc reset 0 --arm=false', '--arm takes no value'],
  ['pipe --arm false', '--arm takes no value'],
  ['--no-record=1', '--no-record takes no value'],
  ['pipe --no-arm', 'unknown flag --no-arm'],
  ['--kmcRate 50', 'did you mean --kmc-rate?'],
  ['--port x', 'unknown flag --port; see "roverdeck --help"'],
  ['drive', 'unknown command "drive"; use one of serve, attach'],
  ['--record a --no-record', 'contradict'],
  ['export', 'export needs FILE'],
  ['replay a b', 'unexpected "b"'],
])('refuses %s', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

it('gives a command or a UsageError for any words', () => {
  const word = fc.oneof(
    fc.constantFrom(
      ...Object.keys(SUBCOMMANDS),
      ...Object.keys(FLAGS).map((flag) => `--${flag}`),
      '--',
      '-',
      '--constructor',
    ),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 5 }), (argv) => {
      try {
        const { name, flags } = parseArguments(argv);
        return name in SUBCOMMANDS || flags.version === true;
      } catch (error) {
        return error instanceof UsageError;
      }
    }),
  );
});

it.each(Object.keys(SUBCOMMANDS))('the help of "%s" has an example that parses', (name) => {
  const example = /Example:\n {2}roverdeck([^>\n]*)/.exec(helpFor(name))[1];
  expect(parse(example).name).toBe(name);
});

it('the main help says what roverdeck is, then gives three common commands and groups the rest', () => {
  const [what, common, ...rest] = helpFor('').split('\n\n');
  expect(what).toContain('drives small robots');
  expect(common.match(/^ {2}roverdeck.{0,18}/gm).map((line) => parse(line.slice(11)).name)).toEqual([
    '',
    '',
    'estop',
  ]);
  expect(rest.find((lines) => lines.startsWith('Recordings:'))).toMatch(
    /runs.*\n.*report.*\n.*replay.*\n.*export/,
  );
  for (const name of Object.keys(SUBCOMMANDS).filter(
    (name) => name && !['bridge', 'camera-relay', 'note-stop'].includes(name),
  ))
    expect(rest.join('\n')).toContain(`\n  ${name} `);
});

it('the doctor lists each serial port once, by its stable name', () => {
  const dev = mkdtempSync(join(tmpdir(), 'dev-'));
  mkdirSync(join(dev, 'serial/by-id'), { recursive: true });
  for (const name of ['ttyUSB0', 'ttyACM0', 'null']) writeFileSync(join(dev, name), '');
  symlinkSync('../../ttyUSB0', join(dev, 'serial/by-id/usb-FTDI'));
  const found = portFindings(findPorts(dev)).map(([, text]) => text.replaceAll(dev, ''));
  rmSync(dev, { recursive: true });
  expect(found).toEqual(['/serial/by-id/usb-FTDI (now /ttyUSB0)', '/ttyACM0']);
});
