/** Which devices `roverdeck estop` turns to by itself. No controller answers here, and no stop is sent. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { run } from '../../../src/cli/commands/estop.js';
import { estopRig } from '../../../src/client/rescue.js';
import { useLedger } from '../../support/state-folder.js';

vi.mock('../../../src/cli/output.js');
vi.mock('../../../src/client/sockets.js', () => ({ findControllers: vi.fn(async () => []) }));
vi.mock('../../../src/client/rescue.js', () => ({
  estopRig: vi.fn(async () => ({ ok: true, report: [] })),
  kill: vi.fn(),
}));

/** Gives the kinds of device that were e-stopped directly. */
async function estop(folder, config = '') {
  onTestFinished(() => vi.clearAllMocks());
  writeFileSync(join(folder, 'c.toml'), config);
  await run({ flags: { config: join(folder, 'c.toml') }, args: [] }).catch(() => {});
  return estopRig.mock.calls.map(([[{ id }]]) => id);
}

it("reaches a device that a script's next call claimed just after the controllers were listed", async () => {
  const { folder, open } = useLedger();
  await open('kmc');
  expect(await estop(folder)).toEqual(['kmc']);
});
