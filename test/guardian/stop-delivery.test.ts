import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { deviceNamed } from '../../src/devices/index.js';
import { DeviceSession } from '../../src/devices/device-session.js';
import { StopDelivery } from '../../src/guardian/stop-delivery.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { eventually } from '../support/eventually.js';
import { cable } from '../support/in-memory.js';
import { useLedger } from '../support/state-folder.js';

const latch = { cause: 'Space pressed', wallMs: 5 };
const going = { ...NO_DEBT, going: ['drive'] };

function pay({ folder }, debt, { plugged = true, simulated = false } = {}) {
  const device = deviceNamed('suspension');
  const entry = {
    id: device.id,
    simulated,
    settings: device.settings.parse({ address: join(folder, 'tty') }),
  };
  const wire = Object.assign(cable(), { plugged });
  const session = new DeviceSession(device, entry, wire.dial);
  onTestFinished(() => session.close());
  return { wire, delivery: new StopDelivery({ entry, debt, saved: simulated }, session) };
}

describe('a stop delivery', () => {
  it('takes on what more the ledger holds, sends only stops, and leaves the latch', async () => {
    const disk = useLedger();
    const ledger = await disk.open('suspension');
    await ledger.amend('suspension', { owed: 'estop', latch });
    ledger.release();
    const { wire, delivery } = pay(disk, going);
    await delivery.done;
    expect(wire.hex().join('')).toMatch(/^(00)+$/);
    expect(delivery.outcome).toMatchObject({ kind: 'estop', delivery: 'sent' });
    expect(disk.records()).toMatchObject([{ ...NO_DEBT, latch }]);
  });

  it('opens no link when nothing is owed', async () => {
    const { wire, delivery } = pay(useLedger(), NO_DEBT);
    await delivery.done;
    expect([wire.dials, delivery.outcome]).toEqual([0, undefined]);
  });

  it('stops the device although the ledger cannot be written, and says why', async () => {
    const disk = useLedger();
    writeFileSync(join(disk.folder, 'roverdeck'), '');
    const { delivery } = pay(disk, going);
    await delivery.done;
    expect([delivery.outcome.delivery, delivery.problem]).toEqual([
      'sent',
      expect.stringContaining('not a folder'),
    ]);
  });

  it('yields to a new owner, leaving it the debt, and gives up on a simulator', async () => {
    const disk = useLedger();
    const [real, simulated] = [false, true].map((simulated) =>
      pay(disk, going, { plugged: false, simulated }),
    );
    await eventually('its record', () => disk.records().length > 0);
    const heir = { ...disk.records()[0], owner: { pid: 1, role: 'controller' } };
    writeFileSync(join(disk.directory, readdirSync(disk.directory)[0]), JSON.stringify(heir));
    await Promise.all([real.delivery.done, simulated.delivery.done]);
    expect([real.delivery.outcome.delivery, disk.records()]).toEqual(['undelivered', [heir]]);
    expect(heir.going).toEqual(['drive']);
  });

  it('ends when its file is removed', async () => {
    const disk = useLedger();
    const { delivery } = pay(disk, going, { plugged: false });
    await eventually('its record', () => disk.records().length > 0);
    rmSync(disk.directory, { recursive: true });
    await delivery.done;
    expect(disk.records()).toEqual([]);
  });
});
