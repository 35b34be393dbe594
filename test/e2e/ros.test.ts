/** The ROS robot through the commands that every device shares. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { allStop, comes } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

it('is examined by doctor, and driven and recorded by send', async () => {
  const lab = await useLab('ros');
  const { ros } = lab.devices;
  ros.sim.faults.add('no-driver');
  expect((await lab.run('doctor', ...lab.flags)).stdout).toContain('nothing subscribes to /cmd_vel');
  ros.sim.faults.clear();
  expect((await lab.run('doctor', ...lab.flags)).stdout).toMatch(/^ +cmd_vel_topic = "\/cmd_vel"$/m);

  const file = lab.file('run.mcap');
  const sent = await lab.run('send', 'ros', 'twist', '0.2', '0.1', '--arm', '--record', file, ...lab.flags);
  expect(lab.moving).toEqual([]);
  await works(() => expect([sent.code, ros.starts > 0]).toEqual([0, true]));
  expect(sent.stdout + sent.stderr).toMatch(/ROS: stop (sent|acknowledged)/);

  expect((await lab.run('export', file, '--csv', lab.file('tables'))).code).toBe(0);
  const tables = readdirSync(lab.file('tables')).filter((name) => name.includes('ros'));
  expect(tables.map((name) => readFileSync(lab.file(`tables/${name}`), 'utf8')).join()).toContain(
    'commandedMps',
  );
});

it("is driven through pipe, and gets the guardian's zeros when the controller is killed", async () => {
  const lab = await useLab('ros');
  const { sim } = lab.devices.ros;
  const served = await lab.serve('--no-record');
  const pipe = lab.spawn([process.execPath, lab.bin, 'pipe', '--arm', ...lab.flags], undefined, 'pipe');
  pipe.child.stdin.on('error', () => {});
  await comes('a status line', () => pipe.stdout.includes('"allowed":true'));
  const writing = setInterval(() => pipe.child.stdin.write('{"device":"ros","mps":0.2,"radps":0.1}\n'), 20);
  void pipe.ended.then(() => clearInterval(writing));
  await comes('motion', () => sim.commanded.mps === 0.2 && sim.commanded.radps === 0.1);
  served.child.kill('SIGKILL');
  await allStop(lab, 2000);
});
