import { inflateSync } from 'node:zlib';
import xterm from '@xterm/headless';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jpegOf, pixelsOf } from '../../src/camera/codec.js';
import { Artist } from '../../src/camera/drawing/artist.js';
import { nearest256, rowPieces } from '../../src/camera/drawing/half-blocks.js';
import { AS_IT_IS, resampled } from '../../src/camera/drawing/pixels.js';
import { viewFrom } from '../../src/camera/sources/sim.js';
import { ROOM } from '../../src/simulation/room.js';
import { isGrey, pictureOn, scene } from '../support/camera.js';

const pixelsFrom = (width, colours) => ({
  width,
  height: colours.length / width,
  data: Uint8Array.from(colours.flatMap((rgb) => [...rgb, 255])),
});
const CANVAS = {
  generation: 0,
  box: { column: 10, row: 2, width: 60, height: 18 },
  cell: { width: 8, height: 16 },
  colours: 'rgb',
  unicode: true,
  graphics: false,
  frameBytes: 1e6,
  pieceBytes: 200,
};
const SCENE = scene(5, 160, 120);
const bytesOf = (pieces) => Buffer.byteLength(pieces.join(''));

/** Between two pieces, the rest of the screen moves the cursor and sets other colours. */
async function screenAfter(...drawings) {
  const emulator = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  await new Promise((resolve) => emulator.write(drawings.flat().join('\x1b[H\x1b[7;41m'), resolve));
  return pictureOn(emulator);
}

describe('turning', () => {
  it.each([
    [0, false, 3, '123456'],
    [0, true, 3, '321654'],
    [90, false, 2, '415263'],
    [90, true, 2, '142536'],
    [180, false, 3, '654321'],
    [270, false, 2, '362514'],
  ])('by %i°, mirrored %s', (rotate, mirror, width, expected) => {
    const source = pixelsFrom(
      3,
      [1, 2, 3, 4, 5, 6].map((red) => [red, 0, 0]),
    );
    const { data } = resampled(source, { width, height: 6 / width }, { rotate, mirror, grey: false });
    expect(data.filter((_, at) => at % 4 === 0).join('')).toBe(expected);
  });
});

describe('half blocks', () => {
  it.each([
    ['rgb', true, '\x1b[38;2;255;0;0;48;2;0;0;255m▀\x1b[48;2;255;255;255m '],
    [256, true, '\x1b[38;5;196;48;5;21m▀\x1b[48;5;231m '],
    [16, true, '\x1b[91;104m▀\x1b[107m '],
    [256, false, '\x1b[48;5;21m \x1b[48;5;231m '],
    ['none', true, ':@'],
  ])('are written for %s colours, with Unicode %s', (colours, unicode, expected) => {
    const pixels = pixelsFrom(2, [
      [255, 0, 0],
      [255, 255, 255],
      [0, 0, 255],
      [255, 255, 255],
    ]);
    expect(rowPieces(pixels, 0, 4, 2, { colours, unicode, pieceBytes: 200 })).toEqual([
      `\x1b[3;5H\x1b[m${expected}`,
    ]);
  });

  it('take a grey for a colour that is nearly one', () => {
    expect([nearest256(60, 57, 59), nearest256(215, 95, 2)]).toEqual([237, 166]);
  });

  it('keep the aspect, in the middle of the box', async () => {
    const rows = await screenAfter(await new Artist().draw(SCENE, AS_IT_IS, CANVAS, 0));
    expect([rows[0].x, rows[0].y, rows[0].length, rows.length]).toEqual([16, 2, 48, 18]);
    expect(rows.at(-1).at(-1)).toEqual([255, 0, 255]);
    const upright = await screenAfter(await new Artist().draw(SCENE, { ...AS_IT_IS, rotate: 90 }, CANVAS, 0));
    expect([upright[0].length, upright.length]).toEqual([27, 18]);
  });

  it('are grey for an old picture', async () => {
    const drawn = (grey) => new Artist().draw(SCENE, { ...AS_IT_IS, grey }, CANVAS, 0).then(screenAfter);
    expect([isGrey(await drawn(true)), isGrey(await drawn(false))]).toEqual([true, false]);
  });

  it('give up colours and then size for a budget, leave nothing behind, and grow again', async () => {
    const artist = new Artist();
    const draw = (frameBytes, atMs) => artist.draw(SCENE, AS_IT_IS, { ...CANVAS, frameBytes }, atMs);
    const [best, fewer, small] = [await draw(1e6, 0), await draw(20_000, 100), await draw(3000, 200)];
    expect([best.join().includes(';2;'), fewer.join().includes('8;2;')]).toEqual([true, false]);
    expect(await screenAfter(fewer)).toHaveLength(18);
    expect(bytesOf(await draw(3000, 300))).toBeLessThanOrEqual(3000);
    expect(await screenAfter(best, small)).toEqual(await screenAfter(small));
    expect(await screenAfter(await draw(1e6, 1000))).toEqual(await screenAfter(best));
  });

  it('stay inside any box, for a picture of any shape', async () => {
    const [side, room] = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 20 })];
    const property = fc.asyncProperty(side, side, room, room, async (across, down, width, height) => {
      const canvas = { ...CANVAS, box: { column: 3, row: 2, width, height } };
      const rows = await screenAfter(await new Artist().draw(scene(0, across, down), AS_IT_IS, canvas, 0));
      expect(rows.length).toBeGreaterThan(0);
      expect(
        rows.filter(({ x, y, length }) => x < 3 || x + length > 3 + width || y < 2 || y >= 2 + height),
      ).toEqual([]);
    });
    await fc.assert(property, { seed: 31, numRuns: 40 });
  });
});

describe('kitty graphics', () => {
  it('sends compressed pixels in chunks, places them, and then deletes the last frame', async () => {
    const artist = new Artist();
    const draw = () => artist.draw(SCENE, AS_IT_IS, { ...CANVAS, graphics: true }, 0);
    await draw();
    const pieces = await draw();
    const chunks = pieces.slice(0, -1).map((piece) => /^\x1b_G(.*);(.{1,200})\x1b\\$/.exec(piece));
    expect([chunks[0][1], chunks[1][1], chunks.at(-1)[1]]).toEqual([
      'a=t,i=7302,f=24,o=z,s=160,v=120,m=1,q=2',
      'm=1,q=2',
      'm=0,q=2',
    ]);
    const rgb = inflateSync(Buffer.from(chunks.map((chunk) => chunk[2]).join(''), 'base64'));
    expect([rgb.length, ...rgb.subarray(-3)]).toEqual([160 * 120 * 3, 248, 0, 248]);
    expect(pieces.at(-1)).toBe(
      '\x1b[3;17H\x1b_Ga=p,i=7302,c=48,r=18,C=1,q=2;\x1b\\\x1b_Ga=d,d=I,i=7301,q=2;\x1b\\',
    );
  });
});

it('decodes again after a frame that cannot be decoded', async () => {
  const good = await jpegOf(SCENE);
  const bad = Buffer.from(good).fill(0, good.indexOf('ffc4', 0, 'hex'), good.length - 2);
  await expect(pixelsOf({ image: bad })).rejects.toThrow('sent a broken frame');
  expect(await pixelsOf({ image: good })).toMatchObject({ width: 160, height: 120 });
});

it('shows a post of the simulated room on the side where it stands', () => {
  const postAt = (pose) => {
    const { data, width } = viewFrom(pose);
    const isOrange = (x) => data[(100 * width + x) * 4] > 4 * data[(100 * width + x) * 4 + 2];
    return [40, 160, 280].map(isOrange);
  };
  const facing = (headingRad) => postAt({ xM: ROOM.posts[0].xM - 0.6, yM: ROOM.posts[0].yM, headingRad });
  expect([facing(-0.5), facing(0)]).toEqual([
    [true, false, false],
    [false, true, false],
  ]);
});
