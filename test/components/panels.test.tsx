import { beforeEach, describe, expect, it, vi } from 'vitest';
import { App } from '../../components/app.js';
import { DevicePage } from '../../components/screen/device-page.js';
import { DevicePanel } from '../../components/screen/device-panel.js';
import { DeviceSummary } from '../../components/screen/device-summary.js';
import { DEVICES } from '../../src/devices/index.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { frameOf, mounted } from '../support/render.js';
import { command, driving, viewOf, withFaults } from '../support/views.js';

useFakeClock();
beforeEach(() => void vi.setSystemTime('2026-03-04T14:02:00Z'));

async function weed(controller) {
  await command(controller, 'multivator', 'SetMode Processing');
  for (const digits of ['11000', '00000', '08024', '000F0']) {
    await command(controller, 'multivator', `Process #${digits}`);
    await pass(digits === '000F0' ? 1900 : 2500);
  }
}

/** For each kind: what sets it working, and what its panel must then say at any width. */
const WORKING = {
  suspension: [driving('suspension'), '+64 fwd', 'trip ~1 m estimated', 'would stop after 5 s of silence'],
  multivator: [weed, '4●  5●  6●  7●', '4 accepted', 'foxtail 3', 'cocklebur 2', 'ragweed 2', 'corn 2'],
  kmc: [driving('kmc'), 'set    1.00 m/s', 'battery 12', ' m measured', 'spin setting 1000 erpm'],
  battlecreek: [driving('battlecreek'), 'pw', 'run setting: power'],
  ros: [driving('ros'), 'm/s', 'battery'],
  board: [driving('board'), 'left', 'battery', 'light'],
};
const SIZES = { narrow: { width: 40, height: 14 }, wide: { width: 100, height: 30 } };

describe.each(DEVICES.map(({ id }) => id))('the panel of %s', (id) => {
  const [act, ...texts] = WORKING[id];

  it.each(Object.keys(SIZES))('%s', async (name) => {
    const size = SIZES[name];
    const view = await viewOf({ ids: [id], act, columns: size.width });
    const frame = frameOf(<DevicePanel device={id} {...size} />, view);
    for (const text of texts) expect(frame).toContain(text);
    expect(frame.split('\n').map((row) => row.length)).toEqual(Array(size.height).fill(size.width));
    expect(
      `\n${frame}\n${frameOf(<DeviceSummary device={id} width={size.width} />, view)}\n`,
    ).toMatchSnapshot();
  });

  it('does not render again for a view in which only the rest has changed', async () => {
    const view = await viewOf({ ids: [id], act });
    const { show, frames, unmount } = mounted(<DevicePanel device={id} {...SIZES.wide} />, view);
    const before = frames.length;
    await show({
      ...view,
      snapshot: { ...structuredClone(view.snapshot), limitPercent: 90 },
      input: 'link 9 ms',
    });
    expect(frames).toHaveLength(before);
    unmount();
  });
});

describe.each([
  ['multivator', 'Process pad', 'Will send: Process #'],
  ['multivator', 'Settings', 'Range: 0 to 65535 ms'],
  ['battlecreek', 'Ports', '›0:1024'],
])('the page %s %s', (id, page, text) => {
  it.each([40, 70])('at %d columns', async (width) => {
    const view = { ...(await viewOf({ ids: [id], columns: width })), aside: { type: 'page', page } };
    const frame = frameOf(<DevicePage device={id} width={width} height={14} />, view);
    expect(frame).toContain(text);
    expect(`\n${frame}\n`).toMatchSnapshot();
  });
});

it.each([
  ['multivator', 'Settings', '1 of 11'],
  ['battlecreek', 'Ports', '▼ more ports'],
])('says that a short page of the %s has more', async (id, page, text) => {
  const view = { ...(await viewOf({ ids: [id] })), aside: { type: 'page', page } };
  const frame = frameOf(<DevicePage device={id} width={40} height={11} />, view);
  expect(frame).toContain(text);
  expect(`\n${frame}\n`).toMatchSnapshot();
});

it("shows a ROS robot's fault before its counts, where the panel has no room for both", async () => {
  const view = await viewOf({ ids: ['ros'], act: withFaults({ ros: ['motor-fault'] }, 2000) });
  const frame = frameOf(<DevicePanel device="ros" width={51} height={8} />, view);
  expect(frame).toContain('ERROR base: Motors: Overcurrent');
  expect(`\n${frame}\n`).toMatchSnapshot();
});

it('names the keys of six panels as a range', async () => {
  const view = await viewOf({ ids: DEVICES.map(({ id }) => id) });
  expect(frameOf(<App />, view)).toContain(' 1-6 panel ');
});

describe('the multivator', () => {
  const panel = (view) => frameOf(<DevicePanel device="multivator" width={52} height={29} />, view);

  it('shows a spray that is shorter than a column of its strip', async () => {
    async function act(controller) {
      await command(controller, 'multivator', 'SetConfig Precision=220');
      await command(controller, 'multivator', 'SetMode Processing');
      // Each comes at another moment within its column.
      for (let count = 0; count < 5; count++) {
        await command(controller, 'multivator', 'Process #02000');
        await pass(2000);
      }
      await pass(2000);
    }
    const frame = panel(await viewOf({ ids: ['multivator'], act }));
    expect(/spray 1 {2}.*/.exec(frame)[0].match(/▇+/g)).toHaveLength(5);
    expect(frame).toContain('#02000 cocklebur: left row');
  });

  it('shows eight Process messages, each once, beside its strips on a large screen', async () => {
    async function act(controller) {
      await weed(controller);
      await weed(controller);
    }
    const frame = frameOf(<App />, await viewOf({ act, keys: '2', columns: 160, rows: 45 }));
    expect(frame.match(/:\d\d #[\dA-F]{5} /g)).toHaveLength(8);
    expect(frame).toMatch(/Last \d+ s/);
    expect(`\n${frame}\n`).toMatchSnapshot();
  });

  it('counts no Process message that the board refused', async () => {
    const act = (controller) => command(controller, 'multivator', 'Process #11000');
    expect(panel(await viewOf({ ids: ['multivator'], act }))).toMatch(/none yet[^]*foxtail 0/);
  });

  it('claims no counts for a recording that has none', async () => {
    const view = await viewOf({ ids: ['multivator'] });
    delete view.snapshot.devices[0].telemetry.processed;
    expect(panel(view)).not.toContain('foxtail');
  });

  it.each([40, 60, 80])(
    'never cuts what is on from its row of %d columns, even beside an alarm',
    async (width) => {
      async function act(controller) {
        for (const text of ['SetMode Diagnostics', 'DiagSet Sprayer[AF]=ON'])
          await command(controller, 'multivator', text);
        await pass(400);
      }
      const view = await viewOf({ act, columns: width });
      const row = () => frameOf(<DeviceSummary device="multivator" width={width} />, view);
      expect(row()).toMatch(/spray (0-3,5,7|●●●● ○●○●)/);
      view.snapshot.devices[1].alarms = ['blank settings, so the hitch may not move'];
      expect(row()).toMatch(/ALARM.*spray 0-3,5,7|A.*….*spray 0-3,5,7/);
    },
  );
});
