import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { estopHost } from '../../../src/client/ssh/fleet.js';
import { useLedger } from '../../support/state-folder.js';

it('does not take a login that ends well without running roverdeck for an e-stop', async () => {
  const { folder } = useLedger();
  writeFileSync(join(folder, 'ssh'), '#!/bin/sh\necho "This key is for backups"\n', { mode: 0o755 });
  vi.stubEnv('PATH', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await estopHost({ host: 'localhost' }, false)).toMatchObject({
    ok: false,
    text: expect.stringMatching(/^NOT CONFIRMED: roverdeck did not run there/),
  });
});
