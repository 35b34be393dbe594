import { readdirSync, readFileSync, rmSync, writeFileSync, appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { now } from '../../../src/base/time.js';
import { deviceNamed } from '../../../src/devices/index.js';
import { exportCsv } from '../../../src/recording/csv.js';
import { Player } from '../../../src/recording/player.js';
import { runsIn, startOf } from '../../../src/recording/read/runs.js';
import { contentOf, Recording } from '../../../src/recording/reader.js';
import { prepare } from '../../../src/recording/write/prepare.js';
import { Writer } from '../../../src/recording/write/writer.js';
import { pass, settle, useFakeClock } from '../../support/in-memory.js';
import { libraryMessages, libraryReader, opened, scratch } from '../../support/recordings.js';
import { randomBytes } from 'node:crypto';

const suspension = deviceNamed('suspension');
const FULL = Object.assign(new Error(), { code: 'ENOSPC' });

/** A writer on real files, through a disk that a test can fill, stall or break. */
async function recording({ startMs = Date.UTC(2026, 0, 1), freeBytes = 1e9 } = {}) {
  vi.useRealTimers();
  const encoding = await prepare([{ device: suspension, settings: suspension.settings.parse({}) }]);
  vi.useFakeTimers({ now: startMs });
  const folder = scratch();
  const disk = { freeBytes, beforeWrite: async () => {} };
  const create = async (part) => {
    const path = join(folder, part === 1 ? 'run.mcap' : `run.${part}.mcap`);
    writeFileSync(path, '', { flag: 'wx' });
    return {
      path,
      append: (bytes) => disk.beforeWrite().then(() => appendFileSync(path, bytes)),
      sync: async () => {},
      exists: async () => existsSync(path) && !disk.deleted,
      close: async () => {},
      discard: async () => rmSync(path),
    };
  };
  const writer = new Writer({
    destination: {
      place: 'PLACE',
      create,
      freeBytes: async () => disk.freeBytes,
      noteLatest: async () => {},
    },
    settingsJson: '{}',
    maxFileBytes: 1_000_000,
    floorBytes: 200e6,
    prepare: async () => encoding,
  });
  const state = (telemetry, link = 'live') => ({
    mode: 'armed',
    cause: '',
    limitPercent: 50,
    driven: null,
    holder: null,
    recording: { active: true, file: null, warning: null },
    devices: [
      {
        ...{
          id: 'suspension',
          address: 'sim',
          simulated: true,
          link,
          reason: '',
          staleS: null,
          malformed: 0,
        },
        ...{
          alarms: [],
          stop: null,
          telemetry: { commandedLeft: 0, commandedRight: 0, watchdogLeftMs: 0, ...telemetry },
        },
      },
    ],
  });
  return {
    writer,
    disk,
    folder,
    first: join(folder, 'run.mcap'),
    contents: () => writer.disk.files.map((path) => readFileSync(path)),
    estop: (cause) => writer.add({ type: 'message', topic: '/estops', value: { cause }, atMs: now() }),
    /** Bytes that will not compress, at a megabyte a second. */
    async flood(count) {
      for (let index = 1; index <= count; index++) {
        writer.add({
          type: 'bytes',
          topic: '/suspension/raw',
          direction: 'rx',
          bytes: randomBytes(1000),
          atMs: now(),
        });
        if (index % 50 === 0) await pass(50);
      }
    },
    async run(seconds, telemetry = {}, link = undefined) {
      for (let tick = 0; tick < seconds * 10; tick++) {
        writer.add({ type: 'snapshot', snapshot: state(telemetry, link), atMs: now() });
        await pass(100);
      }
    },
    close: () => settle(writer.close()),
  };
}

const on = (topic, path) => [...new Recording(path).messages()].filter((message) => message.topic === topic);

useFakeClock();

describe('the writer', () => {
  it('has a message on disk after half a second, compressed', async () => {
    const { estop, first, close } = await recording();
    estop('ü'.repeat(1000));
    await pass(510);
    expect(opened(first).messages.at(-1)).toEqual({
      topic: '/estops',
      json: `{"cause":"${'ü'.repeat(1000)}"}`,
      timeMs: Date.UTC(2026, 0, 1),
    });
    await close();
    const [chunk] = (await libraryReader(readFileSync(first))).chunkIndexes;
    expect([chunk.compression, chunk.compressedSize * 10n < chunk.uncompressedSize]).toEqual(['zstd', true]);
  });

  it('repeats unchanged state once a second, so that a plot reaches the end', async () => {
    const { run, first, close } = await recording();
    await run(3.5);
    await close();
    expect(on('/safety', first).map(({ timeMs }) => timeMs % 10_000)).toEqual([0, 1000, 2000, 3000]);
  });

  it('follows a vehicle while it is live, and guesses nothing when it is not', async () => {
    const { run, first, close } = await recording();
    await run(2, { commandedLeft: 127, commandedRight: 127 });
    await run(0.4, { commandedLeft: -127, commandedRight: 127 });
    await run(2, { commandedLeft: 127, commandedRight: 127 }, 'offline');
    await close();
    const last = on('/suspension/pose', first).at(-1);
    expect([last.channel.schemaName, contentOf(last)]).toEqual([
      'foxglove.PoseInFrame',
      {
        timestamp: { sec: Date.UTC(2026, 0, 1) / 1000 + 3, nsec: 400_000_000 },
        frame_id: 'start',
        // 2 m ahead, and one radian to the left.
        pose: { position: { x: 2, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0.4794, w: 0.8776 } },
      },
    ]);
  });

  it('writes a sudden change of speed so that it plots as a step', async () => {
    const { run, first, close } = await recording();
    await run(0.7);
    await run(0.2, { commandedLeft: 127, commandedRight: 127 });
    await close();
    const points = on('/suspension/travel', first).map((each) => [each.timeMs % 1000, contentOf(each).mps]);
    expect(points).toEqual([
      [0, 0],
      [700, 0],
      [700, 1],
    ]);
  });

  it('rotates into whole, indexed files under the size limit, which read as one run', async () => {
    const { flood, close, contents, writer, folder } = await recording();
    await flood(2500);
    await close();
    expect(contents().length).toBeGreaterThan(2);
    expect(Math.max(...contents().map(({ length }) => length))).toBeLessThan(1_000_000);
    const theirs = (await Promise.all(contents().map(libraryMessages))).flat();
    expect(theirs.filter(({ topic }) => topic === '/suspension/raw')).toHaveLength(2500);
    for (const path of writer.disk.files)
      expect(opened(path)).toMatchObject({ messages: theirs, problems: [] });
    expect(runsIn(folder, expect.fail).map((run) => run.map(({ path }) => path))).toEqual([
      writer.disk.files,
    ]);
    expect(writer.gap).toBeUndefined();

    rmSync(writer.disk.files[1]);
    expect(opened(writer.disk.files[0]).problems).toEqual([
      expect.stringMatching(/^missing 1 of its first \d files/),
    ]);
  });

  it('warns of a slow disk, drops what will not fit, and leaves valid files', async () => {
    const { writer, disk, flood, close, contents, first } = await recording();
    let wake;
    const stuck = new Promise((resolve) => (wake = resolve));
    disk.beforeWrite = () => stuck;
    await flood(8000);
    expect(writer.warning).toContain('too slow');
    wake();
    await close();
    expect([writer.warning, writer.gap]).toEqual([
      expect.stringContaining('has a gap'),
      'the disk was too slow',
    ]);
    // Of the 8 MB: the 4 MB that may wait, one chunk more, and the last half second.
    expect(Buffer.concat(contents()).length).toBeLessThan(4_800_000);
    expect(opened(first).problems).toEqual([]);
  });

  it('holds only so much between two flushes', async () => {
    const { writer, close, first } = await recording();
    const bytes = Buffer.alloc(65_536);
    for (let count = 0; count < 1000; count++)
      writer.add({ type: 'bytes', topic: '/suspension/raw', direction: 'rx', bytes, atMs: now() });
    await close();
    expect([on('/suspension/raw', first).length, writer.gap]).toEqual([122, 'the data came too fast']);
  });
});

describe('a disk without room', () => {
  it('gets a whole file at the floor, and another once there is room', async () => {
    const { writer, disk, run, estop, close, first, contents } = await recording();
    await run(1);
    disk.freeBytes = 199e6;
    await run(6);
    expect(writer.warning).toBe('recording stopped: under 200 MB of disk is free; free some space (PLACE)');
    estop('lost');
    disk.freeBytes = 201e6;
    await run(12);
    expect(writer.disk.files).toHaveLength(1);
    disk.freeBytes = 1e9;
    await run(7);
    estop('kept');
    expect(writer.warning).toBeNull();
    await close();
    expect([contents().length, opened(first).problems, writer.gap]).toEqual([
      2,
      [],
      expect.stringContaining('200 MB'),
    ]);
    expect(on('/estops', first).map(contentOf)).toEqual([{ cause: 'kept' }]);
    const player = new Player(new Recording(first), () => {});
    player.seek(Date.UTC(2026, 0, 1) + 15_000);
    expect(player.gapMs).toBeGreaterThan(5000);
  });

  it('gets no file when it is under the floor from the start', async () => {
    const { writer, disk, run, folder, close } = await recording({ freeBytes: 1e6 });
    await run(8);
    expect([readdirSync(folder), writer.disk.path]).toEqual([[], null]);
    disk.freeBytes = 1e9;
    await run(7);
    await close();
    expect([readdirSync(folder), opened(join(folder, 'run.mcap')).problems]).toEqual([['run.mcap'], []]);
  });

  it('keeps one steady warning and no empty files while writes fail, and then resumes', async () => {
    const { writer, disk, run, folder, close, first } = await recording();
    await run(1.2);
    disk.beforeWrite = () => Promise.reject(FULL);
    await run(1);
    for (let tick = 0; tick < 200; tick++) {
      expect(writer.warning).toBe('recording stopped: the disk is full; free some space (PLACE)');
      await run(0.1);
    }
    disk.beforeWrite = async () => {};
    await run(7);
    await close();
    expect([writer.warning, readdirSync(folder)]).toEqual([null, ['run.2.mcap', 'run.mcap']]);
    expect(opened(first).problems).toEqual([expect.stringMatching(/^cut short.*\(run.mcap\)$/)]);
  });
});

it('goes on in a new file when its file is deleted', async () => {
  const { writer, disk, run, close } = await recording();
  await run(1);
  disk.deleted = true;
  await run(4.6);
  disk.deleted = false;
  await run(7);
  await close();
  expect([writer.disk.files.length, writer.gap, writer.warning]).toEqual([2, 'its file was deleted', null]);
});

describe('the wall clock', () => {
  const SET_TO = Date.UTC(2026, 5, 1);

  it('gives right dates once it has been set, on one unbroken timeline', async () => {
    const { run, estop, close, writer, folder, first } = await recording({ startMs: 0 });
    estop('before');
    await run(2.2);
    vi.setSystemTime(SET_TO);
    estop('after');
    await run(2);
    await close();
    const whole = new Recording(first);
    expect([writer.disk.files.length, whole.startMs, whole.problems]).toEqual([2, SET_TO - 2200, []]);
    expect(whole.marks.map(({ timeMs }) => timeMs)).toEqual([SET_TO - 2200, SET_TO]);
    expect(runsIn(folder, expect.fail).map(startOf)).toEqual([SET_TO - 2200]);

    vi.useRealTimers();
    await exportCsv(whole, join(folder, 'csv'), () => {});
    expect(readFileSync(join(folder, 'csv/estops.csv'), 'utf8').split('\r\n').slice(1, 3)).toEqual([
      '1970-01-01T00:00:00.000Z,0.0000,before,,,',
      '2026-06-01T00:00:00.000Z,2.2000,after,,,',
    ]);
  });

  it.each([
    ['a day back', -864e5, 2],
    ['a second back', -1000, 1],
  ])('reorders nothing when it steps %s', async (_, stepMs, files) => {
    const { run, close, writer, first } = await recording();
    await run(1.2);
    vi.setSystemTime(Date.now() + stepMs);
    await run(2);
    await close();
    const times = opened(first).messages.map(({ timeMs }) => timeMs);
    expect([writer.disk.files.length, times]).toEqual([files, times.toSorted((a, b) => a - b)]);
    expect(times.at(-1) - times[0]).toBeLessThan(3200);
  });
});
