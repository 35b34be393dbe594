import { expect, it } from 'vitest';
import { App } from '../../components/app.js';
import { toCells } from '../../src/console/paint/cells.js';
import { stateNotices } from '../../src/console/view/notices.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { plainText, styledFrame } from '../support/render.js';
import { viewOf } from '../support/views.js';

useFakeClock();

const [GREEN, YELLOW] = ['30;42', '30;103'];
const asked = { device: 'kmc', text: '0.50 m/s, 0.20 rad/s', ageS: 0 };
const lane = { client: 2, name: 'lane', allowed: true, device: null, rateHz: 20, asked };
const refused = { text: 'not in Processing mode', what: 'multivator Process #11000', count: 7, ageS: 0 };

async function screenWith(programs, mode = 'armed') {
  const view = await viewOf();
  const snapshot = { ...view.snapshot, mode, programs };
  const styled = styledFrame(<App />, { ...view, snapshot, notices: stateNotices(snapshot) });
  return { rows: plainText(styled).split('\n'), barStyle: toCells(styled.split('\n')[0]).styles.at(-1) };
}

it('shows the name, the rate and the last request of a program', async () => {
  const { rows, barStyle } = await screenWith([lane]);
  expect(rows[2]).toBe(' lane  in command  20 Hz  asks KMC: 0.50 m/s, 0.20 rad/s');
  expect(barStyle).toBe(GREEN);
});

it.each([
  [true, ' lidar  sensor      10 Hz  sends scans'],
  [false, ' lidar  waiting     10 Hz  has asked for nothing'],
])('offers the hand-over unless a program only sends scans (%s)', async (onlyScans, row) => {
  async function act(controller) {
    controller.programs.add(2, 'lidar');
    for (let count = 0; count < 30; count++) {
      controller.programs.noteRequest(2, { type: 'scan' });
      if (!onlyScans) controller.programs.noteRequest(2, { type: 'heard' });
      await pass(100);
    }
    controller.dispatch({ type: 'arm', atMs: performance.now() });
  }
  const rows = plainText(styledFrame(<App />, await viewOf({ act }))).split('\n');
  expect(rows[2]).toBe(row);
  expect(rows.includes(' › Press i to hand over to lidar.')).toBe(!onlyScans);
});

it('names in the bar the program that waits, rather than a sensor', async () => {
  const lidar = { client: 1, name: 'lidar', allowed: false, onlyScans: true };
  const { rows } = await screenWith([lidar, { ...lane, allowed: false }]);
  expect(rows[1]).toContain('lane +1 attached');
});

it('gives the age of an old request, and the name of a device that is not there', async () => {
  const { rows } = await screenWith([{ ...lane, allowed: false, asked: { ...asked, device: 'x', ageS: 9 } }]);
  expect(rows[2]).toBe(' lane  waiting     20 Hz  9 s ago asked x: 0.50 m/s, 0.20 rad/s');
});

it.each([false, true])('is not green while commands are refused (waiting: %s)', async (waiting) => {
  const { rows, barStyle } = await screenWith([{ ...lane, refused: { ...refused, waiting } }]);
  expect(barStyle).toBe(YELLOW);
  expect(rows[1]).toContain('program REFUSED');
  expect(rows[2]).toMatch(/7 refused$/);
  expect(rows.includes(" ! Refused lane's multivator Process #11000: not in Processing mode")).toBe(!waiting);
});

it('raises no warning for a program that is ready before the console is armed', async () => {
  const { rows } = await screenWith([{ ...lane, refused: { ...refused, waiting: true } }], 'disarmed');
  expect(rows.join()).not.toContain('REFUSED');
});

it('puts first the program in command and then those refused, and counts the rest', async () => {
  const idle = { client: 3, name: 'logger', allowed: false, device: null, rateHz: 0 };
  const weeds = { ...idle, name: 'weeds', refused: { ...refused, waiting: false } };
  const { rows } = await screenWith([idle, weeds, lane]);
  expect(rows.slice(2, 4)).toEqual([
    expect.stringMatching(/^ lane /),
    expect.stringMatching(/^ weeds {2}waiting .* 7 refused {2}\+1 more$/),
  ]);
  expect(rows).toHaveLength(24);
});
