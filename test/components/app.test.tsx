import { beforeEach, describe, expect, it, vi } from 'vitest';
import { App } from '../../components/app.js';
import { figure, runsOf, wrap } from '../../components/kit/format.js';
import { PANELS } from '../../components/panels/index.js';
import { geometryOf } from '../../components/screen/geometry.js';
import { withGlyphs } from '../../src/console/paint/glyphs.js';
import { narrow } from '../../src/console/paint/cells.js';
import { FirstKeys } from '../../src/console/view/first-keys.js';
import { DEVICES } from '../../src/devices/index.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { frameOf as frameOfElement, mounted } from '../support/render.js';
import { diagnose, drive, viewOf, withFaults } from '../support/views.js';

useFakeClock();
beforeEach(() => void vi.setSystemTime('2026-03-04T14:02:00Z'));

const frameOf = (view) => frameOfElement(<App />, view);

async function screen(options) {
  const view = await viewOf(options);
  return Object.assign(frameOf(view), { view });
}

const STATES = {
  disarmed: [{}, 'DISARMED', 'SIMULATED', 'Press r to arm, then hold w'],
  'first run': [
    { firstKeys: new FirstKeys('') },
    'New here?  r arms  w drives while held  SPACE stops everything',
  ],
  armed: [{ act: drive }, ' ARMED', '+64 fwd', '+38 fwd', 'driving Suspension ▲ fwd right', 'ON spray 0'],
  offline: [{ act: async (_, { kmc }) => kmc.wire.unplug() }, '○ offline', 'unplugged'],
  'the vehicle offline': [
    { act: async (_, { suspension }) => suspension.wire.unplug() },
    'Suspension offline',
    'Press r to arm.',
  ],
  stale: [
    { act: withFaults({ kmc: ['mute'], battlecreek: ['no-robot'] }, 2200) },
    '◌ stale 2 s',
    'no speed replies',
  ],
  alarms: [
    { act: withFaults({ kmc: ['low-battery', 'hot', 'error-bits'] }, 1200) },
    'ALARM battery below',
    '0x4',
  ],
  'more alarms than fit': [
    {
      ids: ['kmc', 'ros'],
      keys: '5',
      act: withFaults(
        { kmc: ['low-battery', 'hot', 'error-bits'], ros: ['flat-battery', 'motor-fault'] },
        2500,
      ),
    },
    'ROS: battery below 15%',
    'ROS: base: Motors reports an error',
    'more)',
  ],
  'e-stop': [
    {
      async act(controller, { kmc }) {
        kmc.wire.unplug();
        controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'Space pressed' } });
        await pass(200);
      },
    },
    'E-STOP: Space pressed',
    'NOT DELIVERED: KMC  acknowledged: Multivator, Battlecreek  sent: Suspension',
    'r clear',
  ],
  'frozen controller': [{ frozen: true }, 'FROZEN', '◌ stale 3 s'],
  narrow: [{ act: drive, keys: '3', columns: 40, rows: 16 }, '3 KMC', '4 Battlecreek', '? help', '^C quit'],
  tiny: [{ columns: 14, rows: 3 }, 'DISARMED'],
  wide: [{ act: drive, columns: 160, rows: 45 }, 'speed, % of full', 'track, estimated', 'angle'],
  'wide multivator': [{ act: drive, keys: '2', columns: 160, rows: 45 }, 'Suspension track', 'from behind'],
  multivator: [{ act: drive, keys: '2' }, 'to 10', '0 off in', 'from behind'],
  help: [{ keys: '2?' }, 'E-STOP, always', 'hold: jog up', 'focus a panel'],
  'wide help': [{ keys: '3?', columns: 160, rows: 45 }, 'step the servo up', '3 KMC', '4 Battlecreek'],
  'process pad': [{ act: drive, keys: '2p\rlk\r' }, 'Will send: Process #18000'],
  settings: [
    { act: withFaults({ multivator: ['blank', 'ten-settings'] }, 2500), keys: '2gj' },
    'blank',
    'Range: 500 to 65535 ms',
  ],
  'help on a page': [{ keys: '2p?' }, 'Process pad', 'send the Process command'],
  ports: [{ keys: '4pjl' }, '›1:'],
  prompt: [{ keys: '3g42' }, 'now 1000 erpm', '1 to 10000 erpm: 42_'],
  'a height': [{ act: diagnose, keys: '2j\r4' }, 'Height of tiller 0, now 90 %', '4 Battlecreek'],
  'a sprayer': [{ act: diagnose, keys: '2b' }, '0 ●  1 ●  2 ○', 'ON spray 0,1', 'sprayers 0, 1 on: accepted'],
  'five devices': [
    { ids: DEVICES.slice(0, 5).map(({ id }) => id), keys: '5' },
    '1 Suspension',
    '4 Battlecreek',
    '5 ROS',
  ],
  wire: [{ keys: '3v' }, 'a5 00 00 00 00 00 00 00 00', 'control 0 m/s', 'speed request'],
};

describe('the screen', () => {
  it.each(Object.keys(STATES))('%s', async (name) => {
    const [options, ...texts] = STATES[name];
    const frame = String(await screen(options));
    for (const text of [...texts, 'SPACE e-stop']) expect(frame).toContain(text);
    expect(frame.split('\n')).toHaveLength(options.rows ?? 24);
    expect(Math.max(...frame.split('\n').map((row) => row.length))).toBeLessThanOrEqual(
      options.columns ?? 80,
    );
    // Every glyph is one cell wide and has an ASCII stand-in.
    expect([narrow(frame), withGlyphs(frame, 'ascii').split('?').length]).toEqual([
      frame,
      frame.split('?').length,
    ]);
    expect(`\n${frame}\n`).toMatchSnapshot();
  });

  it('draws the same frame whatever was on screen before', async () => {
    const views = [];
    for (const options of [
      {},
      { keys: '2' },
      { keys: '3g' },
      { keys: '4?' },
      { keys: '3', columns: 50, rows: 14 },
    ])
      views.push((await screen(options)).view);
    const frames = views.map(frameOf);
    const { show, text, unmount } = mounted(<App />, views[0]);
    for (const [index, view] of views.entries())
      for (const before of views) {
        await show(before);
        await show(view);
        expect(text()).toBe(frames[index]);
      }
    unmount();
  });

  it('knows which device is drawn at each cell, and how far the help scrolls', async () => {
    const frame = await screen({ keys: '2v' });
    const { unmount } = mounted(<App />, frame.view);
    const { at } = geometryOf(() => frame.view);
    const under = (text) =>
      at(
        3,
        frame.split('\n').findIndex((row) => row.includes(text)),
      );
    expect(['DISARMED', 'Wire:', '3 KMC'].map(under)).toEqual([
      { device: undefined, aside: false },
      { device: 'multivator', aside: true },
      { device: 'kmc', aside: false },
    ]);
    unmount();
    const { view } = await screen({ keys: '2?' });
    const hidden = (rows) => geometryOf(() => ({ ...view, rows })).reach().help;
    expect(frameOf(view)).toContain("edit the board's");
    expect(frameOf({ ...view, rows: 12, dialog: { type: 'help', down: hidden(12) } })).toContain(
      'marked, so that',
    );
  });

  it('says "driving" only of a vehicle that moves or is commanded to', async () => {
    const arm = (controller) => controller.dispatch({ type: 'arm', atMs: performance.now() });
    const { view } = await screen({ act: arm });
    const bar = (driving, driver, programs = []) => {
      const devices = view.snapshot.devices.map((device) => ({ ...device, driving }));
      const frame = frameOf({ ...view, driver, snapshot: { ...view.snapshot, devices, programs } });
      return frame.split('  ')[1];
    };
    const [you, ana] = [{ type: 'operator' }, { type: 'other', name: 'ana' }];
    const lane = [{ client: 2, name: 'lane', allowed: true, device: 'suspension' }];
    expect(
      [false, true].map((driving) => [bar(driving, you), bar(driving, ana), bar(driving, you, lane)]),
    ).toEqual([
      ['you have Suspension', 'ana has Suspension', 'lane may drive Suspension'],
      ['driving Suspension', 'ana is driving Suspension', 'lane is driving Suspension'],
    ]);
  });

  it('lists all that is on in the bar, however small the screen', async () => {
    expect(String(await screen({ act: diagnose, columns: 30, rows: 4 }))).toContain('ON spray 0,1');
  });

  it.each([
    [80, 24],
    [120, 35],
    [160, 45],
  ])('has a legend in the help at %d×%d', async (columns, rows) => {
    const { view } = await screen({ keys: '3?', columns, rows });
    const { help } = geometryOf(() => view).reach();
    const pages = [0, help >> 1, help]
      .map((down) => frameOf({ ...view, dialog: { type: 'help', down } }))
      .join();
    for (const word of ['owed', 'sent', 'guardian', 'erpm', '⠤⠒⠉▶', '── ··', '▲ ▼', '● ○'])
      expect(pages).toMatch(new RegExp(` ${word} +[a-z]`));
  });

  it('says which of two multivators is spraying', async () => {
    const { view } = await screen({ act: diagnose });
    const devices = [...view.snapshot.devices, { ...view.snapshot.devices[1], id: 'rear' }];
    expect(frameOf({ ...view, snapshot: { ...view.snapshot, devices } })).toContain(
      'ON spray 0,1 · rear spray 0,1',
    );
  });

  it('counts down in the bar, and names the program that drives', async () => {
    const { view } = await screen({ act: drive });
    const programs = [{ client: 2, name: 'lane', allowed: true, device: 'suspension' }];
    expect(frameOf({ ...view, offInS: 7, snapshot: { ...view.snapshot, programs } })).toMatch(
      /^ ARMED {2}lane is driving Suspension.*\n ON spray 0 · all off in 7 s/,
    );
  });

  it('shows a replay with its timeline', async () => {
    const { view } = await screen({ ids: ['suspension'], rows: 12 });
    const marks = [
      { timeMs: 30_000, kind: 'marker' },
      { timeMs: 45_000, kind: 'forced' },
      { timeMs: 45_001, kind: 'marker' },
      { timeMs: 80_000, kind: 'estop' },
      { timeMs: 80_001, kind: 'forced' },
    ];
    const frame = frameOf({
      ...view,
      notices: [],
      input: '',
      timeline: { startMs: 0, endMs: 90_000, positionMs: 61_500, speed: 2, paused: true, marks },
    });
    expect(frame).toMatch(/^ REPLAY {2}DISARMED[^]*paused {2}2× .*M.*S.*●.*E.* 1:01.5 \/ 1:30.0/);
  });

  it("explains the timeline's letters in a replay's help alone", async () => {
    const { view } = await screen({ keys: '?' });
    const help = [{ title: 'Replay', hints: [{ keys: 'q', text: 'quit' }] }];
    const timeline = { startMs: 0, endMs: 1000, positionMs: 0, speed: 1, paused: true, marks: [] };
    expect(frameOf({ ...view, help, timeline })).toMatch(/E an e-stop.*\n.*S a forced stop.*\n.*M a marker/);
    expect(frameOf({ ...view, help })).not.toContain('Timeline');
  });

  it('renders at every small size, with the e-stop hint wherever it can fit', async () => {
    const { view } = await screen({ keys: '2' });
    for (const open of [
      {},
      { dialog: { type: 'help', down: 0 } },
      { aside: { type: 'page', page: 'Settings' } },
      { aside: { type: 'wire', frames: [], paused: true, back: 0 } },
      { logBack: 2 },
    ]) {
      for (const [columns, rows] of [
        [1, 1],
        [5, 9],
        [13, 2],
        [20, 6],
        [39, 10],
        [79, 23],
      ]) {
        expect(frameOf({ ...view, ...open, columns, rows }).includes('SPACE e-stop')).toBe(columns >= 13);
      }
    }
  });
});

it('has a panel for each device, and a component for each page', () => {
  expect(PANELS.map(({ kind, pages }) => [kind, Object.keys(pages ?? {})])).toEqual(
    DEVICES.map(({ id, controls }) => [id, Object.keys(controls.pages)]),
  );
});

it('formats unknown, negative zero and oversize numbers, and wraps paragraphs', () => {
  expect([figure(null, 3), figure(-0.001, 5, 2), figure(-123456789, 6)]).toEqual(['  –', ' 0.00', '  -1e8']);
  expect([runsOf([0, 1, 2, 3, 5]), runsOf([1, 2, 4, 5, 6])]).toEqual(['0-3,5', '1,2,4-6']);
  expect(wrap('a long /dev/serial/by-id/x name', 10)).toEqual(['a long', '/dev/seria', 'l/by-id/x', 'name']);
});
