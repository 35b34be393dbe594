import { describe, expect, it } from 'vitest';
import { MultivatorMeter } from '../../src/devices/multivator/work-meter.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { recordedRun } from '../support/reported.js';

const worked = (parts) =>
  Object.fromEntries(parts.filter(({ workedS }) => workedS > 0).map(({ name, workedS }) => [name, workedS]));

describe('from literal lines', () => {
  const SETTINGS = {
    ResponseDelay: 2000,
    Precision: 400,
    TillerLowerTime: 1000,
    TillerRaisedHeight: 90,
    TillerLoweredHeight: 10,
  };
  const state = (mode, on = [], settings = SETTINGS) => ({
    state: {
      mode,
      sprayers: Array.from({ length: 8 }, (_, id) => ({ on: on.includes(id) })),
      tillers: Array(3).fill({ target: 'STOP' }),
    },
    staleS: null,
    settings,
  });

  /** Each step is a time, and a line that was sent and accepted, or a poll, or null for a lost link. */
  function measured(steps, first = state('Processing')) {
    const meter = new MultivatorMeter((atMs) => Math.floor(atMs / 1000));
    meter.sample(first, 0);
    for (const [atMs, step] of steps) {
      if (typeof step !== 'string') meter.sample(step ?? undefined, atMs);
      else {
        meter.sent(Buffer.from(`${step}\n`), atMs);
        meter.accepted(step, atMs);
      }
    }
    return meter.finish(60_000);
  }

  it('counts each set bit once, and times each part by the settings', () => {
    const { work, strips } = measured([[1000, 'Process #39004']]);
    expect(work).toMatchObject({ messages: 1, plants: { foxtail: 2, cocklebur: 1, ragweed: 1, corn: 1 } });
    expect(worked(work.parts)).toEqual({
      'sprayer 0': 0.4,
      'sprayer 3': 0.4,
      'tiller 0': 1.2,
      'tiller 2': 1.2,
    });
    expect(strips[0]).toEqual({ name: 'sprayer 0', columns: new Set([2, 3]) });
  });

  const WEED = 'Process #01000';
  it.each([
    [
      'a second weed extends the spell',
      [
        [0, WEED],
        [300, WEED],
      ],
      0.7,
      1,
    ],
    [
      'a later weed has a spell of its own',
      [
        [0, WEED],
        [500, WEED],
      ],
      0.8,
      2,
    ],
    [
      'making safe cuts the spell',
      [
        [0, WEED],
        [1900, 'SetMode Diagnostics'],
      ],
      0.1,
      1,
    ],
    [
      'setting the same mode cancels it',
      [
        [0, WEED],
        [1000, 'SetMode Processing'],
      ],
      0,
      0,
    ],
    [
      'a reply that a stop overtook starts nothing',
      [
        [5000, 'SetMode Diagnostics'],
        [5001, WEED],
      ],
      0,
      0,
    ],
    [
      'a lost link ends it',
      [
        [0, WEED],
        [2000, null],
      ],
      0.2,
      1,
    ],
    ['the end of the run ends it', [[58_000, WEED]], 0.2, 1],
    [
      'a change of setting counts from then on',
      [
        [0, WEED],
        [100, state('Processing', [], { ...SETTINGS, Precision: 100 })],
        [1000, WEED],
      ],
      0.5,
      2,
    ],
    [
      'a short delay cannot start it in the past',
      [
        [0, state('Processing', [], { ...SETTINGS, ResponseDelay: 0 })],
        [1000, WEED],
      ],
      0.2,
      1,
    ],
    ['DiagSet is refused while processing', [[0, 'DiagSet Sprayer[01]=ON']], 0, 0],
    [
      'DiagSet lasts until OFF',
      [
        [0, 'SetMode Diagnostics'],
        [50, 'DiagSet Sprayer[01]=ON'],
        [100, state('Processing')],
        [3050, 'DiagSet Sprayer[FF]=OFF'],
      ],
      3,
      1,
    ],
  ])('%s', (_, steps, workedS, spells) => {
    expect(measured(steps).work.parts[0]).toMatchObject({ workedS, spells });
  });

  it('takes the polls to tell whether raising the hitch ended the work', () => {
    const raised = [
      [0, WEED],
      [1000, 'ProcessRaiseHitch'],
    ];
    const sprayed = [
      [1850, state('Processing', [0])],
      [2250, state('Processing')],
    ];
    expect(measured(raised).work.parts[0]).toMatchObject({ workedS: 0, agrees: true });
    expect(measured([...raised, ...sprayed]).work.parts[0]).toMatchObject({ workedS: 0.4, agrees: true });
  });

  it('counts a sprayer that was on before the run began', () => {
    const { work } = measured([[2000, 'DiagSet Sprayer[02]=OFF']], state('Diagnostics', [1]));
    expect(worked(work.parts)).toEqual({ 'sprayer 1': 2 });
  });

  it("says when the polls show another client's work", () => {
    const { work, notes } = measured([
      [1000, state('Processing', [0])],
      [4000, state('Processing')],
    ]);
    expect(work.parts[0]).toMatchObject({ workedS: 0, polledS: 3, agrees: false });
    expect(notes).toEqual([expect.stringContaining('another client')]);
  });

  it.each([
    [
      [
        [0, state('Processing', [], { ...SETTINGS, Precision: null })],
        [1, WEED],
      ],
      'settings were known',
    ],
    [
      [
        [0, 'Estop'],
        [1, WEED],
      ],
      'after an e-stop',
    ],
  ])('says what it cannot know (%#)', (steps, text) => {
    const { work, notes } = measured(steps);
    expect([work.plants.foxtail, notes[0]]).toEqual([1, expect.stringContaining(text)]);
  });
});

describe('from a simulated run', () => {
  useFakeClock();

  it('gives the true times where the polled ones are far off, and counts no refused message', async () => {
    const { ann, hold, report } = await recordedRun(['multivator']);
    const send = (command) => ann.ask({ type: 'command', device: 'multivator', command });
    expect(await send('Process #01000')).toContain('ERROR');
    await send('SetConfig Precision=300');
    await send('SetMode Processing');
    await pass(500);
    for (let weed = 0; weed < 10; weed++) await Promise.all([send('Process #21080'), pass(2000)]);
    await pass(1000);
    await send('SetMode Diagnostics');
    await hold(ann, 'multivator', { command: 'Jog Sprayer[02] on' }, 1000);
    await ann.ask({ type: 'release' });
    await pass(500);
    const [{ plants, parts, notes, estimates }] = (await report()).devices;
    expect(plants).toEqual({ foxtail: 10, cocklebur: 10, ragweed: 0, corn: 10 });
    expect(worked(parts)).toEqual({ 'sprayer 0': 3, 'sprayer 1': 1, 'sprayer 7': 3, 'tiller 0': 15 });
    expect(Math.abs(parts[0].polledS - 3)).toBeGreaterThan(0.5);
    expect([notes, estimates]).toEqual([[], ['parts.polledS']]);
  });
});
