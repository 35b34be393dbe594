import { expect, it, onTestFinished } from 'vitest';
import { eventually } from '../support/lab.js';
import { insist } from '../support/operator.js';
import { comes, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

/** `roverdeck pipe`, with a program that drives from its first status line on, whatever it is told. */
async function program(lab, ...args) {
  const run = lab.spawn([process.execPath, lab.bin, 'pipe', ...lab.flags, ...args], undefined, 'pipe');
  const write = (line) => run.child.stdin.write(`${JSON.stringify(line)}\n`);
  run.child.stdin.on('error', () => {});
  await eventually(
    () => `a status line: ${run.stderr}`,
    () => run.stdout.includes('"type":"status"') || run.code !== undefined,
  );
  const timer = setInterval(
    () => run.child.stdin.writable && write({ device: 'kmc', mps: 0.5, radps: 0.2 }),
    20,
  );
  onTestFinished(() => clearInterval(timer));
  return Object.assign(run, { write });
}

it('drives from i until the operator takes over, stops when frozen or killed, and can e-stop', async () => {
  const lab = await useLab('kmc');
  const { kmc } = lab.devices;
  const terminal = await lab.console();
  await terminal.arm();
  const lane = await program(lab, '--name', 'lane');
  const refusals = () => lane.stdout.split('no operator has handed over').length;
  const handOver = () =>
    insist(
      'the program to drive',
      () => terminal.type('i'),
      () => kmc.sim.moving,
      terminal,
    );
  async function staysStopped() {
    await stops(kmc);
    const before = refusals();
    lane.child.kill('SIGCONT');
    await staysStill(kmc, () => comes('its lines to be refused', () => refusals() > before + 2), 0);
  }
  await staysStopped();
  await handOver();
  expect(kmc.received.includes('a50000003fcdcccc3e', 0, 'hex')).toBe(true);
  await works(() => terminal.shows(/^ ARMED.*lane/));
  terminal.type('x');
  await staysStopped();
  await handOver();
  lane.child.kill('SIGSTOP');
  await staysStopped();
  await works(() => terminal.shows('Stopped lane: it fell silent'));
  await handOver();
  lane.child.kill('SIGKILL');
  await stops(kmc);

  expect(await (await program(lab, '--arm')).ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('holds control'),
  });
  (await program(lab, '--name', 'lidar')).write({ estop: 'lidar lost' });
  await terminal.shows('E-STOP: lidar lost by lidar');
});

it('with --arm, opens the device itself, yields to a console for good, and ends with its input', async () => {
  const lab = await useLab('kmc');
  const lane = await program(lab, '--name', 'lane', '--arm');
  await comes('motion', () => lab.devices.kmc.sim.moving);
  const terminal = lab.open(['attach']);
  await terminal.ready();
  await terminal.press('t', 'Take control from lane');
  await terminal.press('y', /^ DISARMED/);
  await stops(lab.devices.kmc);
  await staysStill(
    lab.devices.kmc,
    async () => {
      await terminal.arm();
      await comes('its lines to be refused', () => lane.stdout.includes('no operator has handed over'));
    },
    0,
  );
  lane.child.stdin.end();
  expect(await lane.ended).toMatchObject({ code: 0, stderr: expect.stringContaining('Recorded to') });
});

it('joins no controller that has only some of the devices it names', async () => {
  const lab = await useLab('suspension');
  const { child } = await lab.serve();
  expect(await lab.run('pipe', ...lab.flags, '--kmc', lab.file('another-car'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`controller ${child.pid} owns Suspension`),
  });
});
