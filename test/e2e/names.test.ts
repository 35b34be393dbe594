import { expect, it } from 'vitest';
import { identityOf, sameDevice } from '../../src/devices/identity.js';
import { realpathSync } from 'node:fs';
import { sleep } from '../../src/base/time.js';
import { useLab } from '../support/use-lab.js';

it('knows a pseudo-terminal under its link, and does not take the next of that number for it', async () => {
  const { suspension } = (await useLab('suspension')).devices;
  const node = realpathSync(suspension.path);
  const first = await identityOf(suspension.device, { address: suspension.path });
  expect(sameDevice(first, await identityOf(suspension.device, { address: node }))).toBe(true);

  suspension.unplug();
  // The kernel's file times are coarse.
  await sleep(50);
  await suspension.plug();
  expect(
    sameDevice(first, await identityOf(suspension.device, { address: realpathSync(suspension.path) })),
  ).toBe(false);
});
