import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { McapIndexedReader, McapWriter, TempBuffer } from '@mcap/core';
import fc from 'fast-check';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { channelsFor } from '../../src/recording/channels.js';
import { cell, exportCsv } from '../../src/recording/csv.js';
import { managedFolder, prune } from '../../src/recording/files.js';
import { Player } from '../../src/recording/player.js';
import { Recording } from '../../src/recording/reader.js';
import { Writer } from '../../src/recording/writer.js';
import { pass, settle, useFakeClock } from '../support/in-memory.js';

const FIXTURE = 'test/fixtures/recording-v1.mcap';
const root = mkdtempSync(join(tmpdir(), 'rec-'));
const folder = () => mkdtempSync(join(root, 'x'));
afterAll(() => rmSync(root, { recursive: true }));

function opened(content) {
  writeFileSync(join(root, 'file.mcap'), content);
  const recording = new Recording(join(root, 'file.mcap'));
  const messages = [...recording.messages()];
  recording.close();
  return { messages, problems: recording.problems };
}

describe('a recording of format version 1', () => {
  const whole = readFileSync(FIXTURE);

  it("reads as the library's own reader reads it", async () => {
    const reader = await McapIndexedReader.Initialize({ readable: new TempBuffer(whole) });
    const theirs = [];
    for await (const { data } of reader.readMessages()) theirs.push(Buffer.from(data).toString());
    expect(opened(whole)).toMatchObject({ problems: [], messages: theirs.map((json) => ({ json })) });
  });

  it('replays with all four devices, its marker and its e-stop, forwards and back', () => {
    const recording = new Recording(FIXTURE);
    const player = new Player(recording, () => {});
    expect(recording.marks.map(({ topic }) => topic)).toEqual(['/markers', '/estops']);
    player.seek(recording.endMs);
    expect(player.snapshot).toMatchObject({ mode: 'estop', cause: 'Space pressed' });
    expect(player.snapshot.devices.map(({ link }) => link)).toEqual(['live', 'live', 'live', 'live']);
    player.seek(recording.marks[0].timeMs + 150);
    expect([player.snapshot.mode, player.snapshot.devices[0].telemetry.commandedLeft]).toEqual(['armed', 64]);
    expect(player.log.at(-1).text).toMatch(/^Marker from/);
  });

  it('exports a table per channel, with units and ISO times, and overwrites nothing', () => {
    const out = folder();
    const recording = new Recording(FIXTURE);
    expect(exportCsv(recording, out, () => {})).toHaveLength(20);
    const [header, first] = readFileSync(join(out, 'kmc-telemetry.csv'), 'utf8').split('\r\n');
    expect(header).toMatch(
      /^\ufefftime,elapsed \(s\),.*speedMps \(m\/s\),battery.volts \(V\).*motors.1.state.temperatureC \(°C\)/,
    );
    expect(first).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z,0\.\d{4},100,/);
    expect(first.split(',')).toHaveLength(header.split(',').length);
    expect(() => exportCsv(recording, out, () => {})).toThrow('never overwritten');
  });

  it('gives a prefix of its messages wherever it is cut, and says where it ends', () => {
    const all = opened(whole).messages;
    fc.assert(
      fc.property(fc.integer({ min: whole.length >> 2, max: (whole.length * 3) >> 2 }), (length) => {
        const { messages, problems } = opened(whole.subarray(0, length));
        expect([messages.length > 0, messages.at(-1)]).toEqual([true, all[messages.length - 1]]);
        expect(problems).toEqual([
          expect.stringContaining(`ends at ${new Date(messages.at(-1).timeMs).toISOString()}`),
        ]);
      }),
      { numRuns: 40 },
    );
  });

  it('reads on past damage, and invents nothing', () => {
    const all = opened(whole).messages;
    const middle = whole.length >> 1;
    const { messages, problems } = opened(Buffer.from(whole).fill(0xee, middle - 20_000, middle + 20_000));
    expect([messages.length < all.length, messages.at(-1), problems]).toEqual([
      true,
      all.at(-1),
      [expect.stringContaining('damaged')],
    ]);
    const known = new Set(all.map(({ json }) => json));
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), fc.nat(60), (at, byte, run) => {
        try {
          return opened(Buffer.from(whole).fill(byte, at, Math.min(whole.length, at + run))).messages.every(
            ({ json }) => known.has(json),
          );
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });

  it("refuses what is not MCAP, another program's, or newer", async () => {
    const foreign = new TempBuffer();
    const writer = new McapWriter({ writable: foreign });
    await writer.start({ profile: 'ros2', library: 'rosbag2' });
    await writer.end();
    const newer = Buffer.from(whole);
    newer.write('2', newer.indexOf('format_version') + 18);
    expect(() => opened('')).toThrow('not an MCAP file');
    expect(() => opened(foreign.get())).toThrow('from another program (rosbag2)');
    expect(() => opened(newer)).toThrow('format version 2 is newer');
    expect(() => new Recording(root)).toThrow('it is a folder');
  });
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

describe('the writer', () => {
  useFakeClock();
  const EVENT = JSON.stringify({ text: 'x'.repeat(1000) });

  function onDisk(appendFile = async () => {}) {
    const files = [];
    const create = async (part) => {
      const pieces = (files[part - 1] = []);
      const handle = {
        appendFile: (data) => appendFile().then(() => pieces.push(data)),
        datasync: async () => {},
        close: async () => {},
      };
      return { path: `part ${part}`, handle };
    };
    const writer = new Writer({
      destination: { first: 'run', create },
      channels: channelsFor([]),
      settingsJson: '{}',
      maxFileBytes: 1_000_000,
    });
    const add = async (count) => {
      for (let index = 1; index <= count; index++)
        await (writer.add('/events', EVENT), index % 50 || pass(1));
    };
    return { writer, add, contents: () => files.map((pieces) => Buffer.concat(pieces)) };
  }

  it('has a message on disk within half a second, at a time that ignores the wall clock', async () => {
    const { add, contents } = onDisk();
    const startMs = Date.now();
    vi.setSystemTime(0);
    await add(1);
    await pass(500);
    expect(opened(contents()[0]).messages.at(-1)).toEqual({ topic: '/events', json: EVENT, timeMs: startMs });
  });

  it('rotates into whole, indexed files under the size limit, and loses nothing between them', async () => {
    const { writer, add, contents } = onDisk();
    await add(2500);
    await settle(writer.close());
    const readers = await Promise.all(
      contents().map((content) => McapIndexedReader.Initialize({ readable: new TempBuffer(content) })),
    );
    expect(readers.length).toBeGreaterThan(2);
    expect(Math.max(...contents().map(({ length }) => length))).toBeLessThan(1_000_000);
    expect(readers.reduce((sum, { statistics }) => sum + statistics.messageCount - 1n, 0n)).toBe(2500n);
  });

  it('warns of a slow disk, drops what will not fit, and leaves valid files', async () => {
    let wake;
    const stuck = new Promise((resolve) => (wake = resolve));
    const { writer, add, contents } = onDisk(() => stuck);
    await add(8000);
    await pass(2100);
    expect(writer.warning).toContain('too slow');
    wake();
    await settle(writer.close());
    expect(writer.warning).toContain('has a gap');
    expect(Buffer.concat(contents()).length).toBeLessThan(4_500_000);
    expect(contents().flatMap((content) => opened(content).problems)).toEqual([]);
  });

  it('warns of a full disk and carries on', async () => {
    const { writer, add } = onDisk(() => Promise.reject(Object.assign(new Error(), { code: 'ENOSPC' })));
    await add(100);
    expect(writer.warning).toBe('recording stopped: part 1: the disk is full; free some space');
    await settle(writer.close());
  });
});

describe('the default folder', () => {
  it('loses only its own oldest recordings', async () => {
    const home = folder();
    const names = [
      'notes.mcap',
      'roverdeck-keep.mcap',
      ...[3, 1, 2].map((day) => `roverdeck-2026010${day}T000000Z-${process.pid}.mcap`),
    ];
    names.forEach(
      (name, age) => (
        writeFileSync(join(home, name), 'x'.repeat(100)),
        utimesSync(join(home, name), age, age)
      ),
    );
    await prune(home, 200);
    expect(readdirSync(home).sort()).toEqual(names.toSpliced(2, 1).sort());
  });

  it('stays within its size as files rotate', async () => {
    const home = folder();
    const destination = managedFolder(home, 100, 250);
    for (let part = 1; part <= 5; part++) {
      const { handle } = await destination.create(part);
      await handle.appendFile(Buffer.alloc(100));
      await handle.close();
    }
    expect(readdirSync(home).map((name) => statSync(join(home, name)).size)).toEqual([100, 100]);
  });
});
