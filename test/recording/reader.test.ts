import { McapWriter, TempBuffer } from '@mcap/core';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { Player } from '../../src/recording/player.js';
import { recordedDevice } from '../../src/recording/read/settings.js';
import { Recording } from '../../src/recording/reader.js';
import {
  FIXTURES,
  libraryMessages,
  libraryReader,
  opened,
  rewritten,
  saved,
  scratch,
  zstd,
} from '../support/recordings.js';

/** An LZ4 frame of one stored block: the magic, its flags and their checksum, the block, the end mark. */
function lz4Frame(bytes) {
  const size = Buffer.alloc(4);
  size.writeUInt32LE(2 ** 31 + bytes.length);
  return Buffer.concat([Buffer.from('04224d18607073', 'hex'), size, bytes, Buffer.alloc(4)]);
}

const packedBy = (compression, pack) => ({
  compressChunk: (bytes) => ({ compression, compressedData: pack(bytes) }),
});

describe.each([
  { version: 1, devices: 4 },
  { version: 2, devices: 5 },
])('a recording of format version $version', ({ version, devices }) => {
  const path = FIXTURES[version];
  const whole = readFileSync(path);
  const original = opened(path);
  const all = original.messages;

  it("reads as the library's own reader reads it", async () => {
    expect(original).toMatchObject({ problems: [], messages: await libraryMessages(whole) });
  });

  it('replays with all its devices, its marker and its e-stop, forwards and back', () => {
    const recording = new Recording(path);
    const player = new Player(recording, () => {});
    expect(recording.marks.map(({ topic }) => topic)).toEqual(['/markers', '/estops']);
    player.seek(recording.endMs);
    expect(player.snapshot).toMatchObject({ mode: 'estop', cause: 'Space pressed' });
    expect(player.snapshot.devices.map(({ link }) => link)).toEqual(Array(devices).fill('live'));
    player.seek(recording.marks[0].timeMs + 150);
    const [suspension, multivator] = player.snapshot.devices;
    expect([player.snapshot.mode, suspension.telemetry.commandedLeft]).toEqual(['armed', 64]);
    expect(multivator).toMatchObject({ staleS: null, telemetry: { state: { hitch: { target: 'STOP' } } } });
    expect(player.log.at(-1).text).toMatch(/^Marker from/);
    expect(recording.device('suspension').settings).toMatchObject({
      address: expect.any(String),
      turn_share: 0.25,
    });
  });

  it('gives a prefix of its messages wherever it is cut, and says where it ends', () => {
    const folder = scratch();
    fc.assert(
      fc.property(
        fc.integer({ min: (whole.length * 0.4) >> 0, max: (whole.length * 0.7) >> 0 }),
        (length) => {
          const { messages, problems } = opened(saved(whole.subarray(0, length), folder));
          expect([messages.length > 0, messages.at(-1)]).toEqual([true, all[messages.length - 1]]);
          expect(problems).toEqual([
            expect.stringContaining(`ends at ${new Date(messages.at(-1).timeMs).toISOString()}`),
          ]);
        },
      ),
      { numRuns: 40 },
    );
  });

  it('reads on past damage, and invents nothing', async () => {
    const folder = scratch();
    const second = Number((await libraryReader(whole)).chunkIndexes[1].chunkStartOffset);
    for (const from of [second - 20, second + 200]) {
      const { messages, problems } = opened(saved(Buffer.from(whole).fill(0xee, from, second + 300), folder));
      expect([messages.length < all.length, messages.at(-1), problems]).toEqual([
        true,
        all.at(-1),
        [expect.stringContaining('damaged')],
      ]);
    }
    const known = new Set(all.map(({ json }) => json));
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), fc.nat(60), (at, byte, run) => {
        const damaged = Buffer.from(whole).fill(byte, at, Math.min(whole.length, at + run));
        try {
          return opened(saved(damaged, folder)).messages.every(({ json }) => known.has(json));
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });

  it.each([
    ['its channels inside chunks', {}],
    ['zstd', packedBy('zstd', zstd.pack)],
    ['LZ4', packedBy('lz4', lz4Frame)],
    ['no chunks', { useChunks: false }],
    [
      'no indexes and no summary',
      { useMessageIndex: false, useChunkIndex: false, repeatSchemas: false, repeatChannels: false },
    ],
    ['the metadata last', { metadata: 'last' }],
    ['no metadata', { metadata: 'none' }],
  ])('opens when another tool has rewritten it with %s', async (_, options) => {
    const copy = saved(await rewritten(whole, options));
    expect(opened(copy)).toEqual(original);
    expect(new Recording(copy).device('kmc').settings.address).toBe(
      new Recording(path).device('kmc').settings.address,
    );
  });
});

describe('what is refused', () => {
  const whole = readFileSync(FIXTURES[2]);
  const open = (content) => () => opened(saved(content));

  it("is not MCAP, another program's, or newer", async () => {
    const foreign = new TempBuffer();
    const writer = new McapWriter({ writable: foreign });
    await writer.start({ profile: 'ros2', library: 'rosbag2' });
    await writer.end();
    const newer = Buffer.from(whole);
    newer.write('3', newer.indexOf('format_version') + 18);
    expect(open('time,speed')).toThrow('not an MCAP file');
    expect(open(foreign.get())).toThrow('from another program (rosbag2)');
    expect(open(newer)).toThrow('format version 3 is newer');
    expect(() => new Recording(scratch())).toThrow('it is a folder');
  });

  it('is empty, or cut before its first message, and is told which end it lacks', () => {
    expect(open('')).toThrow('it is empty (0 bytes)');
    const firstChunkAt = whole.indexOf('zstd');
    for (const length of [1, 7, 8, 12, 40, 60, 500, firstChunkAt - 60, firstChunkAt + 30])
      expect(open(whole.subarray(0, length)), `${length}`).toThrow('cut short before its first message');
    expect(open(whole.subarray(100))).toThrow('its start is missing');
  });

  it('has no messages, or a compression that is not known', async () => {
    expect(open(await rewritten(whole, { keep: () => false }))).toThrow('no readable messages');
    expect(
      open(
        await rewritten(
          whole,
          packedBy('bz2', (bytes) => bytes),
        ),
      ),
    ).toThrow('compressed with "bz2"');
  });

  it('is a chunk that claims more than 32 MB, by its claim alone', async () => {
    const { chunkIndexes } = await libraryReader(whole);
    const claiming = (size, chunks) => {
      const content = Buffer.from(whole);
      for (const { chunkStartOffset } of chunks)
        content.writeBigUInt64LE(size, Number(chunkStartOffset) + 25);
      return content;
    };
    expect(open(claiming(8_000_000_000n, chunkIndexes))).toThrow(
      'claims to unpack to 8000 MB, and the limit is 32 MB',
    );
    expect(open(claiming(32_000_001n, [chunkIndexes[1]]))().problems).toEqual([
      expect.stringContaining('33 MB'),
    ]);
    expect(open(claiming(100n, [chunkIndexes[1]]))().problems).toEqual([expect.stringContaining('damaged')]);
  });
});

it("keeps a device's recorded settings, and fills in those that are missing or refused", () => {
  const json = JSON.stringify({ suspension: { invert_left: true, turn_share: 7, gone: 1 } });
  expect(recordedDevice(json, 'suspension').settings).toMatchObject({
    invert_left: true,
    turn_share: 0.25,
    baud: 115200,
  });
  expect(recordedDevice('[', 'suspension').settings).toMatchObject({ invert_left: false });
});
