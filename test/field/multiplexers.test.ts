import { expect, it } from 'vitest';
import { setMoving } from '../support/faults.js';
import { BIN, eventually } from '../support/lab.js';
import { useLab } from '../support/use-lab.js';

it('drives inside tmux', async () => {
  const lab = await useLab('suspension');
  const tmux = ['tmux', '-S', lab.file('tmux'), '-f', '/dev/null'];
  const terminal = lab.terminal([
    ...tmux,
    'new',
    process.execPath,
    BIN,
    ...lab.flags,
    ';',
    'set',
    'destroy-unattached',
  ]);
  terminal.measured = false;
  await terminal.ready();
  await setMoving(lab, terminal, 'suspension');
  terminal.letGo();
  await eventually('the stop', () => lab.moving.length === 0);
  expect(terminal.banner).toMatch(/^ ARMED/);
});
