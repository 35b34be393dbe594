import { copyFileSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { namedFile } from '../../../src/recording/files.js';
import { channelsFor } from '../../../src/recording/format/channels.js';
import { lastRun, runsIn } from '../../../src/recording/read/runs.js';
import { Recording } from '../../../src/recording/reader.js';
import { Encoder } from '../../../src/recording/write/encoder.js';
import { FIXTURES, scratch } from '../../support/recordings.js';

const CHANNELS = [...channelsFor([])];
const DAY = Date.UTC(2026, 0, 1);

/** A second with an e-stop at each end. Without `run`, its header is that of version 1. */
function write(folder, name, atS, { run, part = 1, runStartMs = DAY, closed = true } = {}) {
  const encoder = new Encoder(CHANNELS, { run: run ?? 'x', part, runStartMs, settingsJson: '{}' });
  for (const offsetS of [0, 1]) encoder.add('/estops', '{"cause":""}', runStartMs + (atS + offsetS) * 1000);
  let text = Buffer.concat([encoder.takeChunk(), ...(closed ? [encoder.end()] : [])]).toString('latin1');
  if (!run) text = text.replace(/\0(run|part|run_start_ms)/g, (key) => key.toUpperCase());
  writeFileSync(join(folder, name), text, 'latin1');
  return join(folder, name);
}

const names = (folder) => runsIn(folder, expect.fail).map((run) => run.map(({ path }) => basename(path)));

afterEach(() => vi.unstubAllEnvs());

it('joins the parts of a run, and no files that only have such names', () => {
  const folder = scratch();
  write(folder, 'a.mcap', 0, { run: 'a' });
  write(folder, 'a.2.mcap', 50, { run: 'other' });
  write(folder, 'a.3.mcap', 1, { run: 'a', part: 2, closed: false });
  write(folder, 'roverdeck-19700101T000000Z-77.mcap', 0, { run: 'b', runStartMs: 0 });
  write(folder, 'roverdeck-20260102T000000Z-77.2.mcap', 1, { run: 'b', part: 2, runStartMs: DAY + 864e5 });
  write(folder, 'roverdeck-20260103T000000Z-77.mcap', 0, { run: 'c', runStartMs: DAY + 2 * 864e5 });
  expect(names(folder)).toEqual([
    ['a.mcap', 'a.3.mcap'],
    ['a.2.mcap'],
    ['roverdeck-19700101T000000Z-77.mcap', 'roverdeck-20260102T000000Z-77.2.mcap'],
    ['roverdeck-20260103T000000Z-77.mcap'],
  ]);
  expect(runsIn(folder, expect.fail)[0].map(({ estops }) => estops)).toEqual([2, 2]);
  expect(new Recording(join(folder, 'a.3.mcap')).marks).toHaveLength(4);
});

it('names the file that is cut, and one that is too short to read', () => {
  const folder = scratch();
  const first = write(folder, 'a.mcap', 0, { run: 'a' });
  write(folder, 'a.2.mcap', 1, { run: 'a', part: 2, closed: false });
  write(folder, 'a.3.mcap', 2, { run: 'a', part: 3 });
  writeFileSync(join(folder, 'a.4.mcap'), '');
  expect(new Recording(first).problems).toEqual([
    'cut short: one file ends at 2026-01-01T00:00:02.000Z, 2.0 s in (a.2.mcap)',
    expect.stringMatching(/^missing its next file, .*a\.4\.mcap: it is empty/),
  ]);
});

it('joins files of version 1 that follow on, unless it is asked not to', () => {
  const folder = scratch();
  const first = write(folder, 'old.mcap', 0);
  write(folder, 'old.2.mcap', 1.01);
  write(folder, 'old.3.mcap', 60);
  expect(names(folder)).toEqual([['old.mcap', 'old.2.mcap'], ['old.3.mcap']]);
  expect(new Recording(first).files).toEqual({ found: 2, read: 2 });
  expect(new Recording(first, { joinVersion1: false })).toMatchObject({
    files: { found: 2, read: 1 },
    endMs: DAY + 1000,
  });
});

it('lists a closed file from its summary as it would from its messages, and skips what it cannot read', () => {
  const folder = scratch();
  const whole = readFileSync(FIXTURES[2]);
  writeFileSync(join(folder, 'closed.mcap'), whole);
  writeFileSync(join(folder, 'unclosed.mcap'), whole.subarray(0, -1));
  writeFileSync(join(folder, 'empty.mcap'), '');
  mkdirSync(join(folder, 'folder.mcap'));
  const skipped = [];
  const [[closed], [unclosed]] = runsIn(folder, (problem) => skipped.push(problem));
  expect(closed).toEqual({ ...unclosed, path: closed.path, estops: 1 });
  expect(skipped).toEqual([
    expect.stringContaining('it is empty'),
    expect.stringContaining('it is a folder'),
  ]);
});

it('takes the run written last, whatever its date and place, or else the newest readable one', async () => {
  const folder = scratch();
  vi.stubEnv('XDG_STATE_HOME', scratch());
  expect(() => lastRun(folder)).toThrow('no run has been recorded yet');
  utimesSync(write(folder, 'older.mcap', 0, { run: 'a' }), 100, 100);
  utimesSync(write(folder, 'newer.mcap', 0, { run: 'b' }), 200, 200);
  writeFileSync(join(folder, 'empty.mcap'), '');
  const named = join(scratch(), 'named.mcap');
  copyFileSync(FIXTURES[1], named);
  await namedFile(named).noteLatest(named);
  expect(basename(lastRun(folder))).toBe('named.mcap');
  rmSync(named);
  expect(basename(lastRun(folder))).toBe('newer.mcap');
});
