import { expect, it } from 'vitest';
import { useLab } from '../support/use-lab.js';

it.each([
  ['$RD send kmc estop', 2, 'the commands are'],
  [`echo '{"estop": NaN}' | $RD pipe --config missing.toml`, 2, 'missing.toml'],
])('obeys %s, and complains afterwards', async (line, code, complaint) => {
  const lab = await useLab('kmc');
  await lab.serve();
  const run = await lab.spawn(['sh', '-c', line.replace('$RD', `${process.execPath} ${lab.bin}`)]).ended;
  expect([run.code, run.stderr.trim().split('\n').at(-1)]).toEqual([
    code,
    expect.stringContaining(complaint),
  ]);
  expect((await lab.run('status')).stdout).toMatch(/^E-STOP/);
});
