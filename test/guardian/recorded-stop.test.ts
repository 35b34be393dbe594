import { expect, it } from 'vitest';
import { DeviceSession } from '../../src/devices/device-session.js';
import { stopAsRecorded } from '../../src/guardian/recorded-stop.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { cable, pass, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

/** A device that only the recorded settings reach, as at another baud rate, and a session with other ones. */
async function inherited(id, prepare = () => {}, going = ['drive']) {
  const [{ sim, entry }, own] = [await wired(id, { open: false }), await wired(id, { open: false })];
  const wire = cable(sim);
  prepare({ sim, wire });
  const visit = new DeviceSession(own.session.device, entry, wire.dial);
  own.session.openAfter = stopAsRecorded(own.session, entry, { ...NO_DEBT, going }, visit);
  own.session.open();
  return { sim, wire, visit, own };
}

function leftDriving({ sim }) {
  sim.accept({ write() {} }).data(Buffer.from('01400240', 'hex'));
  expect(sim.moving).toBe(true);
}

it("stops the device with the recorded settings, and only then opens the session's own link", async () => {
  const { sim, visit, own } = await inherited('suspension', leftDriving);
  await pass(50);
  expect([sim.moving, own.wire.dials]).toEqual([false, 0]);
  await pass(1500);
  expect([sim.moving, visit.link.isOpen, own.session.state]).toEqual([false, false, 'live']);
});

it('waits for a device that is absent, and says why on its panel', async () => {
  const { sim, wire, own } = await inherited('suspension', (rig) => rig.wire.unplug());
  await pass(60_000);
  expect([own.wire.dials, own.session.reason]).toEqual([0, 'unplugged']);
  leftDriving({ sim });
  wire.plugged = true;
  await pass(4000);
  expect([sim.moving, own.session.state]).toEqual([false, 'live']);
});

it('gives way to the session when nothing answers to the recorded settings', async () => {
  const { visit, own } = await inherited('kmc', ({ wire }) => (wire.deaf = true));
  await pass(1500);
  expect(own.wire.dials).toBe(0);
  await pass(1500);
  expect([visit.link.isOpen, own.session.state]).toEqual([false, 'live']);
});

it.each([
  ['deaf', ['the stop with its earlier settings was not confirmed; check that these are off: light']],
  ['hearing', []],
])("names what only the recorded settings could stop, if a %s board's stop failed", async (state, told) => {
  const prepare = ({ wire }) => (wire.deaf = state === 'deaf');
  const { own } = await inherited('board', prepare, ['drive', 'light']);
  const notes = [];
  own.session.on('note', (text) => notes.push(text));
  await pass(3000);
  expect(notes).toEqual(told);
});
