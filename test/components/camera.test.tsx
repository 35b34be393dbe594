import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { App } from '../../components/app.js';
import { geometryOf } from '../../components/screen/geometry.js';
import { frameOf, mounted } from '../support/render.js';
import { viewOf } from '../support/views.js';

beforeEach(() => vi.useFakeTimers({ now: new Date(2026, 0, 1, 12) }));
afterEach(() => vi.useRealTimers());

const LIVE = {
  place: '127.0.0.1:8080',
  large: false,
  required: false,
  fresh: true,
  trouble: '',
  figures: { ageMs: 84, framesPerS: 19.5 },
};
const DOWN = { fresh: false, trouble: 'refused the connection; check that its server runs' };

it.each([
  ['live', 80, 24, {}, '20 fps  80 ms'],
  ['live and wide', 120, 40, { required: true }, '127.0.0.1:8080, required'],
  ['large', 80, 24, { large: true }, '20 fps'],
  ['old and narrow', 50, 24, { ...DOWN, figures: { ageMs: 3400, framesPerS: 0 } }, 'NOT LIVE: 3 s old'],
  ['down', 80, 24, { ...DOWN, figures: { ageMs: null, framesPerS: 0 } }, 'NO PICTURE'],
])('shows a camera that is %s', async (_, columns, rows, camera, words) => {
  const frame = frameOf(<App />, { ...(await viewOf({ columns, rows })), camera: { ...LIVE, ...camera } });
  expect(frame).toContain(words);
  expect(frame).toMatchSnapshot();
});

it('keeps the box blank and inside its frame at any size, clear of the bar and the e-stop hint', async () => {
  const view = await viewOf();
  const screen = mounted(<App />, view);
  let boxes = 0;
  for (const [columns, rows] of [
    [20, 6],
    [30, 14],
    [60, 20],
    [80, 12],
    [80, 24],
    [200, 60],
  ]) {
    for (const camera of [LIVE, { ...LIVE, ...DOWN }, { ...LIVE, large: true }]) {
      await screen.show({ ...view, columns, rows, camera });
      const [box, lines] = [geometryOf(() => view).cameraBox(), screen.text().split('\n')];
      expect([lines[0], lines.at(-1)].join()).toMatch(/DISARMED.*SPACE/);
      if (!box) continue;
      boxes++;
      const inside = lines
        .slice(box.row, box.row + box.height)
        .map((line) => line.slice(box.column - 2, box.column + box.width + 2));
      expect(inside).toEqual(Array(box.height).fill(`│${' '.repeat(box.width + 2)}│`));
    }
  }
  // The two smallest screens have no room, and at 30x14 the complaint takes what there is.
  expect(boxes).toBe(11);
  await screen.show(view);
  expect(geometryOf(() => view).cameraBox()).toBeUndefined();
  screen.unmount();
});
