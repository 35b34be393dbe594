import { expect, it } from 'vitest';
import { namesOf, overlap } from '../../src/ledger/names.js';
import { realpathSync } from 'node:fs';
import { sleep } from '../../src/base/time.js';
import { useLab } from '../support/use-lab.js';

it('knows a pseudo-terminal under its link, and does not take the next of that number for it', async () => {
  const { suspension } = (await useLab('suspension')).devices;
  const node = realpathSync(suspension.path);
  const first = await namesOf(suspension.path, undefined);
  expect(overlap(first, await namesOf(node, undefined))).toBe(true);

  suspension.unplug();
  // The kernel's file times are coarse.
  await sleep(50);
  await suspension.plug();
  expect(overlap(first, await namesOf(realpathSync(suspension.path), undefined))).toBe(false);
});
