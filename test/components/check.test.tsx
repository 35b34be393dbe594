import { describe, expect, it } from 'vitest';
import { App } from '../../components/app.js';
import { Check } from '../../components/screen/check.js';
import { geometryOf } from '../../components/screen/geometry.js';
import { NOT_BEGUN } from '../../src/console/check/progress.js';
import { ORIGIN } from '../../src/devices/travel.js';
import { useFakeClock } from '../support/in-memory.js';
import { frameOf } from '../support/render.js';
import { command, viewOf, withFaults } from '../support/views.js';

useFakeClock();

const arm = (controller) => controller.dispatch({ type: 'arm', atMs: performance.now() });
const diagnose = async (controller) => {
  for (let polls = 0; polls < 3; polls++) await command(controller, 'multivator', 'SetMode Diagnostics');
};
const answers = (given) => ({ answers: { start: 'read', ...given } });
const SOUND = { left: 'left forwards', right: 'right forwards' };
const RUN = { distance: { measured: 1.5, reckoned: 1 } };
const LIFTS = ['hitch', 'tiller 0', 'tiller 1', 'tiller 2'].flatMap((lift) => [`${lift} down`, `${lift} up`]);
const SPRAYERS = [0, 1, 2, 3, 4, 5, 6, 7].map((id) => `sprayer ${id} on`);
const all = (steps, answer) => Object.fromEntries(steps.map((id) => [id, answer]));

/** For each state: the device, how far its check has got, what it must say at any width, and the machine's state. */
const STATES = {
  'the start': ['kmc', {}, 'Press enter to begin'],
  'a step while disarmed': ['suspension', answers({}), 'press r to arm', () => {}],
  'a question': ['suspension', { ...answers({}), from: ORIGIN }, '6  something else'],
  'a turn': ['suspension', { ...answers({ ...SOUND, ...RUN }), from: ORIGIN, typed: '36' }, '36_'],
  'a scale': [
    'suspension',
    answers({ ...SOUND, ...RUN, turn: { measured: 6, reckoned: 3 } }),
    'track_m = 0.6',
  ],
  'a fix': ['battlecreek', answers({ left: 'right backwards', right: 'left forwards' }), 'swap_sides = true'],
  'a blank board': ['multivator', {}, 'press g', withFaults({ multivator: ['blank'] }, 2500)],
  'the wrong mode': ['multivator', answers({}), 'press f'],
  'another sprayer': [
    'multivator',
    answers({ ...all(LIFTS, 'ok'), 'sprayer 0 on': 'another' }),
    '7  sprayer 7',
    diagnose,
  ],
  'many faults': ['multivator', answers(all([...LIFTS, ...SPRAYERS], 'nothing')), 'more: j/k scroll'],
};

function opened([id, progress, , act = arm], size) {
  return viewOf({ ids: [id], act, keys: '#', check: { ...NOT_BEGUN, ...progress }, ...size });
}

describe.each(Object.entries(STATES))('%s', (_, state) => {
  it.each([
    ['narrow', { width: 44, height: 18 }],
    ['wide', { width: 76, height: 14 }],
  ])('%s', async (_, size) => {
    const frame = frameOf(
      <Check device={state[0]} {...size} />,
      await opened(state, { columns: size.width }),
    );
    expect(frame).toContain(state[2]);
    expect(`\n${frame}\n`).toMatchSnapshot();
  });
});

it.each([
  [80, 24, false],
  [140, 30, true],
])('takes the screen at %d×%d, and has the panel beside it: %s', async (columns, rows, beside) => {
  const frame = frameOf(<App />, await opened(STATES['a question'], { columns, rows }));
  expect(frame).toContain('u hold to move  1-6 answer  n skip  b back  +/- speed');
  expect([frame.includes('wasd'), frame.includes('trip')]).toEqual([false, beside]);
});

it('scrolls a long result as far as its last row', async () => {
  const view = await opened(STATES['many faults'], { columns: 60, rows: 20 });
  const down = geometryOf(() => view).reach().check;
  const at = (rows) => frameOf(<App />, { ...view, check: { ...view.check, down: rows } });
  expect(at(down - 1)).toContain('1 more');
  expect(at(down)).toMatch(/Sprayer 7[^]*printed again when you quit/);
});

it('is not worked out while it is closed', async () => {
  expect(await viewOf({ keys: '#\x1b' })).not.toHaveProperty('check');
});
