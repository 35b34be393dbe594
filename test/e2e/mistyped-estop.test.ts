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

it('reaches no other robot from a pipe that was for simulators', async () => {
  const lab = await useLab('kmc');
  await lab.serve();
  const line = `echo estop | ${process.execPath} ${lab.bin} pipe --sim --config missing.toml`;
  expect((await lab.spawn(['sh', '-c', line]).ended).code).toBe(2);
  expect((await lab.run('status')).stdout).toMatch(/^DISARMED/);
});
