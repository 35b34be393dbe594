/** What a controller says of other devices' debts, on a real ledger folder. No stop is sent here. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { sendOwed } from '../../src/client/recovery/rescue.js';
import { identityOf } from '../../src/devices/identity.js';
import { deviceNamed } from '../../src/devices/index.js';
import { watchOtherDebts } from '../../src/guardian/other-debts.js';
import { claim, claimNames } from '../../src/ledger/claim.js';
import { recordOf } from '../../src/ledger/device-debt.js';
import { writeRecord } from '../../src/ledger/files.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { useLedger } from '../support/state-folder.js';

vi.mock('../../src/client/recovery/rescue.js', () => ({ sendOwed: vi.fn() }));

const OWED = { owed: 'estop', latch: { cause: 'Space pressed', wallMs: 0 } };
const LATCHED = { latch: OWED.latch };
let folder;

beforeEach(() => {
  ({ folder } = useLedger());
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  return () => void (vi.useRealTimers(), sendOwed.mockClear());
});

async function device(kind, settings) {
  const wiring = deviceNamed(kind);
  const entry = { id: kind, kind, simulated: false, settings: wiring.settings.parse(settings) };
  return { entry, wiring, identity: await identityOf(wiring, entry.settings) };
}

function port(name, { plugged = false, kind = 'kmc' } = {}) {
  if (plugged) writeFileSync(join(folder, name), '');
  return device(kind, { address: join(folder, name) });
}

const topic = (name, address = '127.0.0.1:9') => device('ros', { address, cmd_vel_topic: name });

async function leave(found, debt, { attended = false } = {}) {
  const { entry, identity } = await found;
  await writeRecord(recordOf(entry, identity, { ...NO_DEBT, ...debt }, 'controller'));
  if (attended) onTestFinished(await claim(claimNames(identity), 0));
}

async function shownTo(own) {
  const shown = { lines: [] };
  const show = (lines) => (shown.lines = lines.map((line) => line.replace(`${folder}/`, '')));
  await watchOtherDebts([await own], show);
  return shown;
}

it('names an absent device of its kind that is owed a stop, until that has been paid', async () => {
  await leave(port('ttyUSB0'), OWED);
  const shown = await shownTo(port('ttyUSB1', { plugged: true }));
  expect(shown.lines).toEqual([
    expect.stringMatching(/^An e-stop is owed, .* to KMC at ttyUSB0, .*"roverdeck pay"/),
  ]);
  expect(sendOwed).toHaveBeenCalledWith([]);
  await leave(port('ttyUSB0'), {});
  await vi.advanceTimersByTimeAsync(2000);
  await vi.waitFor(() => expect(shown.lines).toEqual([]));
});

it('names it too while its own controller still waits for it', async () => {
  await leave(port('ttyUSB0'), OWED, { attended: true });
  const { lines } = await shownTo(port('ttyUSB1', { plugged: true }));
  expect(lines).toEqual([expect.stringContaining(`controller ${process.pid} keeps trying`)]);
});

it('names a latch where the machine may be this one: on an absent port, or another topic of the bridge', async () => {
  await leave(port('absent'), LATCHED);
  await leave(topic('/teleop'), LATCHED);
  expect((await shownTo(port('own'))).lines).toEqual([
    expect.stringMatching(/^E-STOP is latched on KMC at absent/),
  ]);
  expect((await shownTo(topic('/cmd_vel'))).lines).toEqual([
    expect.stringContaining('latched on ROS at 127.0.0.1:9 (/teleop)'),
  ]);
});

it("says nothing of its own debt, another kind's, or that of a device which is plainly another", async () => {
  await leave(port('own'), OWED);
  await leave(port('rover', { kind: 'suspension' }), OWED);
  await leave(port('parked', { plugged: true }), LATCHED);
  await leave(port('driving', { plugged: true }), { going: ['drive'] }, { attended: true });
  await leave(topic('/cmd_vel', '127.0.0.1:8'), LATCHED);
  expect((await shownTo(port('own'))).lines).toEqual([]);
  expect((await shownTo(topic('/cmd_vel'))).lines).toEqual([]);
});

it('has a stop that is owed on another topic of its bridge sent there, unless a controller is driving that', async () => {
  await leave(topic('/teleop'), { going: ['drive'] });
  await leave(topic(`/robot${process.pid}/cmd_vel`), { going: ['drive'] }, { attended: true });
  await leave(topic('/far', '127.0.0.1:8'), { going: ['drive'] });
  await shownTo(topic('/cmd_vel'));
  expect(sendOwed.mock.calls).toMatchObject([[[{ settings: { cmd_vel_topic: '/teleop' } }]]]);
});

it('shows four at most, owed stops first', async () => {
  for (const name of 'abcde') await leave(port(name), LATCHED);
  await leave(port('z'), OWED);
  const { lines } = await shownTo(port('own'));
  expect([lines.length, lines[0], lines[4]]).toEqual([
    5,
    expect.stringContaining('KMC at z'),
    expect.stringContaining('2 more'),
  ]);
});
