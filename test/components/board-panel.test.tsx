import { describe, expect, it } from 'vitest';
import { DevicePanel } from '../../components/screen/device-panel.js';
import { boardWith, LEAST } from '../support/boards.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';
import { frameOf } from '../support/render.js';
import { driving, viewOf } from '../support/views.js';

useFakeClock();

/** The panel of a board with this profile, a second into a left turn. */
async function panelOf(profile, size) {
  const view = await viewOf({ ids: ['board'], columns: size.width });
  const { session, adapter } = await wired('board', { device: boardWith(profile) });
  for (let step = 0; step < 20; step++) await (adapter.drive(1, 1, 0.5), pass(50));
  const devices = [{ ...view.snapshot.devices[0], trip: undefined, telemetry: session.view().telemetry }];
  return frameOf(<DevicePanel device="board" {...size} />, {
    ...view,
    snapshot: { ...view.snapshot, devices },
  });
}

it('plots what was commanded, and speaks of no measurement, for a board that reports no speed', async () => {
  const view = await viewOf({ ids: ['board'], act: driving('board') });
  const unmeasured = (telemetry) => telemetry && { ...telemetry, measuredMps: null };
  const [device] = view.snapshot.devices;
  const { board } = view.history;
  const frame = frameOf(<DevicePanel device="board" width={60} height={16} />, {
    ...view,
    snapshot: {
      ...view.snapshot,
      devices: [{ ...device, trip: undefined, telemetry: unmeasured(device.telemetry) }],
    },
    history: { board: { ...board, samples: board.samples.map(unmeasured) } },
  });
  expect(frame).toContain('── commanded');
  expect(frame).not.toContain('measured');
  expect(`\n${frame}\n`).toMatchSnapshot();
});

describe.each([
  [
    'the least profile',
    LEAST,
    'no watchdog: unplugged, it runs on',
    'mute: nothing shows that it listens',
    'port open',
  ],
  ['a VESC', 'vesc', 'should stop after 1 s of silence', 'battery 12.3 V', 'erpm'],
  ['a RoboClaw', 'roboclaw', 'battery 12.2 V', 'left count'],
])('the panel with %s', (_, profile, ...texts) => {
  it.each([
    ['narrow', { width: 40, height: 9 }],
    ['wide', { width: 100, height: 9 }],
  ])('%s', async (_, size) => {
    const frame = await panelOf(profile, size);
    for (const text of texts) expect(frame).toContain(text);
    expect(frame.split('\n').map((row) => row.length)).toEqual(Array(size.height).fill(size.width));
    expect(`\n${frame}\n`).toMatchSnapshot();
  });
});
