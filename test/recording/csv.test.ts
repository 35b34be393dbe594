import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { DEVICES } from '../../src/devices/index.js';
import { cell, exportCsv } from '../../src/recording/csv.js';
import { channelsFor } from '../../src/recording/format/channels.js';
import { Recording } from '../../src/recording/reader.js';
import { Encoder } from '../../src/recording/write/encoder.js';
import { FIXTURES, rewritten, saved, scratch } from '../support/recordings.js';

async function tablesOf(file) {
  const paths = await exportCsv(new Recording(file), scratch(), () => {});
  return Object.fromEntries(paths.map((path) => [basename(path), readFileSync(path, 'utf8')]));
}

const titles = (table) => table.split('\r\n')[0].split(',');

it('gives the tables of version 1 byte for byte as release 0.1.0 did', async () => {
  const sums = Object.entries(await tablesOf(FIXTURES[1])).map(
    ([name, table]) => `${createHash('sha256').update(table).digest('hex')}  ${name}`,
  );
  const released = readFileSync('test/fixtures/recording-v1-tables.sha256', 'utf8').trim().split('\n');
  expect(sums.toSorted()).toEqual(released.toSorted());
});

it('keeps every column of version 1, in the fixture and in what is written today', async () => {
  const encoder = new Encoder([...channelsFor(DEVICES)], {
    run: 'a',
    part: 1,
    runStartMs: 0,
    settingsJson: '{}',
  });
  encoder.add('/estops', '{"cause":"test"}', 0);
  const today = saved(Buffer.concat([encoder.takeChunk(), encoder.end()]));
  const before = await tablesOf(FIXTURES[1]);
  for (const after of [await tablesOf(FIXTURES[2]), await tablesOf(today)]) {
    for (const [name, table] of Object.entries(before))
      expect(titles(after[name]), name).toEqual(expect.arrayContaining(titles(table)));
  }
});

it('has each column of release 0.1.0 in its place, and new ones only after them', async () => {
  const header = { run: 'a', part: 1, runStartMs: 0, settingsJson: '{}' };
  const encoder = new Encoder([...channelsFor(DEVICES)], header);
  encoder.add('/estops', '{"cause":"test"}', 0);
  const today = await tablesOf(saved(Buffer.concat([encoder.takeChunk(), encoder.end()])));
  for (const line of readFileSync('test/fixtures/csv-columns-0.1.0.txt', 'utf8').trim().split('\n')) {
    const [, name, columns] = /^(\S+) (.*)$/.exec(line);
    const released = `\ufeff${columns}`.split(',');
    expect(titles(today[name]).slice(0, released.length), name).toEqual(released);
  }
});

it('writes values of version 2 as version 1 had them, with units and ISO times', async () => {
  const tables = await tablesOf(FIXTURES[2]);
  const last = (name, title) =>
    tables[name].trimEnd().split('\r\n').at(-1).split(',')[titles(tables[name]).indexOf(title)];
  expect(last('multivator-telemetry.csv', 'state.hitch.target (%)')).toBe('STOP');
  expect(last('kmc-telemetry.csv', 'battery.staleS (s)')).toBe('');
  expect(Number(last('suspension-pose.csv', 'pose.position.x (m)'))).toBeGreaterThan(0.2);
  expect(tables['status.csv']).toContain('""reason"":"""",""staleS"":null,""malformed"":0');
  expect(tables['estops.csv']).toMatch(
    /^\ufefftime,elapsed \(s\),cause\r\n\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z,\d\.\d{4},Space pressed\r\n$/,
  );
});

it.each([1, 2])('gives the same tables for a copy of version %i by another tool', async (version) => {
  const copy = saved(await rewritten(readFileSync(FIXTURES[version])));
  expect(await tablesOf(copy)).toEqual(await tablesOf(FIXTURES[version]));
});

it('overwrites nothing', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'safety.csv'), 'precious');
  await expect(exportCsv(new Recording(FIXTURES[2]), folder, () => {})).rejects.toThrow('never overwritten');
  expect(readdirSync(folder)).toEqual(['safety.csv']);
});

it('shows no table until all are whole, and leaves nothing when it fails', async () => {
  const home = scratch();
  const folder = join(home, 'new/tables');
  const progress = (share) => {
    expect(readdirSync(folder).filter((name) => !name.startsWith('.'))).toEqual([]);
    if (share > 0.5) throw Object.assign(new Error(), { code: 'ENOSPC' });
  };
  await expect(exportCsv(new Recording(FIXTURES[2]), folder, progress)).rejects.toThrow('the disk is full');
  expect(readdirSync(home)).toEqual([]);
});

it('takes no data for a failure', async () => {
  const copy = saved(await rewritten(readFileSync(FIXTURES[2]), { keep: (topic) => topic === '/settings' }));
  const folder = scratch();
  await expect(exportCsv(new Recording(copy), folder, () => {})).rejects.toThrow('holds no data');
  expect(readdirSync(folder)).toEqual([]);
});

it('fails for a folder that cannot be made', async () => {
  await expect(exportCsv(new Recording(FIXTURES[2]), '/proc/x/y', () => {})).rejects.toThrow(UsageError);
});

it.each([
  ['=cmd|x', "'=cmd|x"],
  [' +1', "' +1"],
  ['@a,"b"', `"'@a,""b"""`],
  ['a;=1', `"a;'=1"`],
  ['\t=1\n', '?=1?'],
  [-5, '-5'],
  [null, ''],
])('writes %j into a table as %s', (value, expected) => {
  expect(cell(value)).toBe(expected);
});
