import { expect, it, vi } from 'vitest';
import { App } from '../../components/app.js';
import { HasBraille } from '../../components/kit/scan-map.js';
import { Scan } from '../../components/screen/scan.js';
import { obstacleTable } from '../../src/config/obstacles.js';
import { Painter } from '../../src/console/paint/painter.js';
import { withGlyphs } from '../../src/console/paint/glyphs.js';
import { ORIGIN } from '../../src/devices/travel.js';
import { ROOM, scanOf } from '../../src/simulation/room.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { frameOf, mounted, styledFrame } from '../support/render.js';
import { viewOf } from '../support/views.js';

useFakeClock();

const TABLE = { obstacles: { kmc: obstacleTable.parse({ front_m: 0.3, back_m: 0.1, width_m: 0.3 }) } };
const SIZES = { narrow: { width: 28, height: 14 }, wide: { width: 56, height: 26 } };
const scan = (size, braille = true) => (
  <HasBraille value={braille}>
    <Scan device="kmc" {...size} />
  </HasBraille>
);

const driving = (turn, ms) => async (controller) => {
  controller.dispatch({ type: 'arm', atMs: performance.now() });
  for (let leftMs = ms; leftMs > 0; leftMs -= 50) {
    controller.dispatch({
      type: 'intent',
      device: 'kmc',
      motion: { forward: 1, turn },
      press: 'w',
      atMs: performance.now(),
    });
    await pass(50);
  }
};
const seeRoom = (controller, pose = ORIGIN) =>
  controller.obstacles.take(
    controller.sessions[0],
    scanOf(ROOM, pose, { ...ORIGIN, turnedRad: 0 }),
    performance.now(),
    'a test',
  );

it.each(Object.keys(SIZES))(
  'draws the room, the body and the path, %s, in braille and in ASCII',
  async (name) => {
    const size = SIZES[name];
    const view = await viewOf({ ids: ['kmc'], plan: { room: true }, act: driving(-0.1, 700) });
    const frame = frameOf(scan(size), view);
    for (const text of ['guarded', 'nearest 0.', '┤ 1 m']) expect(frame).toContain(text);
    expect(frame.split('\n').map((row) => row.length)).toEqual(Array(size.height).fill(size.width));
    const ascii = withGlyphs(frameOf(scan(size, false), view), 'ascii');
    expect(ascii).not.toMatch(/[^\n -~]|[*?]/);
    expect(`\n${frame}\n${ascii}\n`).toMatchSnapshot();
  },
);

it('says in the bar why the speed is limited, beside the scan', async () => {
  const frame = frameOf(<App />, await viewOf({ plan: { room: true }, act: driving(0, 3400) }));
  expect(frame).toMatch(/KMC slowed: obstacle 0\.\d\d m along the path/);
  expect(frame).toMatch(/┏ 3 KMC.*╭ scan/);
});

it('narrows the track, and cuts nothing in the panel, where a scan stands between them', async () => {
  vi.setSystemTime(new Date(2026, 0, 1, 12));
  const frame = frameOf(<App />, await viewOf({ ids: ['kmc'], plan: { room: true }, columns: 140 }));
  expect(frame).toMatch(/┏ 3 KMC.*╭ scan.*╭ track/);
  expect(frame).not.toContain('…');
  expect(`\n${frame}\n`).toMatchSnapshot();
});

it('makes an old scan look old, and offers the override, which then stays in the bar', async () => {
  const old = async (controller) => {
    seeRoom(controller);
    controller.dispatch({ type: 'arm', atMs: performance.now() });
    await pass(1200);
  };
  const view = await viewOf({ ids: ['kmc'], plan: TABLE, act: old });
  for (const text of ['◌ 1.2 s old', 'KMC cannot move: the scan is old', 'press ! to creep'])
    expect(frameOf(<App />, view)).toContain(text);
  const echoes = styledFrame(scan(SIZES.narrow), view)
    .split('\n')
    .filter((row) => /[⠁-⣿]/.test(row));
  expect(new Set(echoes.map((row) => /\x1b\[2m[^\x1b]*[⠁-⣿]/.test(row)))).toEqual(new Set([true]));

  const overridden = async (controller) => {
    await old(controller);
    controller.dispatch({ type: 'override', device: 'kmc', on: true, atMs: performance.now() });
  };
  expect(frameOf(<App />, await viewOf({ ids: ['kmc'], plan: TABLE, act: overridden }))).toContain(
    'KMC OVERRIDE',
  );
});

it.each(Object.keys(SIZES))('sends under 3 kB/s while every echo moves, %s', async (name) => {
  const size = SIZES[name];
  const view = await viewOf({ ids: ['kmc'], plan: { room: true } });
  const { show, styled, unmount } = mounted(scan(size), view);
  const painter = new Painter({ colours: 256, glyphs: 'full' });
  painter.paint(styled(), size.width, size.height);
  const sent = [];
  for (let step = 1; step <= 50; step++) {
    const rangesM = Array.from({ length: 360 }, (_, degree) => 1.6 + Math.sin(degree * 7 + step * 3));
    await show({ ...view, scans: { kmc: { atMs: view.scans.kmc.atMs + step * 200, rangesM } } });
    sent.push(Buffer.byteLength(painter.paint(styled(), size.width, size.height)));
  }
  unmount();
  expect(sent.reduce((sum, bytes) => sum + bytes) / 10).toBeLessThan(2700);
  expect(sent.filter((bytes) => bytes > 100).length).toBeGreaterThan(5);
});
