import { expect, it, onTestFinished } from 'vitest';
import { comes, starts, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { BIN } from '../support/lab.js';
import { Player } from '../../src/recording/player.js';
import { Recording } from '../../src/recording/reader.js';

const BODY = 'front_m = 0.3\nback_m = 0.1\nwidth_m = 0.3\n';

it('lets send drive only while a program feeds scans, and records them for replay', async () => {
  const lab = await useLab('kmc');
  const { kmc } = lab.devices;
  const served = await lab.serve(
    ...lab.config('c.toml', `[obstacles.kmc]\n${BODY}`),
    '--record',
    lab.file('run.mcap'),
  );
  await staysStill(
    kmc,
    async () => {
      const { code, stderr } = await lab.run('send', 'kmc', 'drive 1 0', '--arm', '--for', '0.3');
      expect([code, stderr]).toEqual([1, expect.stringContaining('KMC: cannot move: no scan has come')]);
    },
    0,
  );

  const lidar = lab.spawn([process.execPath, BIN, 'pipe'], undefined, 'pipe');
  const scan = {
    angle_min: -3.14,
    angle_increment: 0.001534,
    range_max: 8,
    ranges: Array(4096).fill(10 / 3),
  };
  const line = `${JSON.stringify({ device: 'kmc', scan })}\n`;
  const { stdin } = lidar.child;
  const timer = setInterval(() => stdin.writableLength === 0 && stdin.write(line), 100);
  stdin.on('error', () => {});
  onTestFinished(() => clearInterval(timer));
  await comes('a fresh scan', () => lidar.stdout.includes('"fault":null'));
  const sending = lab.start('send', 'kmc', 'drive 1 0', '--arm', '--for', '60');
  await starts(kmc);
  lidar.child.kill('SIGSTOP');
  await stops(kmc);
  await staysStill(kmc, async () => {}, 300);
  sending.child.kill('SIGTERM');
  await sending.ended;
  served.child.kill('SIGTERM');
  await served.ended;

  const recording = new Recording(lab.file('run.mcap'));
  const player = new Player(recording, () => {});
  player.seek(recording.endMs);
  recording.close();
  expect(player.scans.kmc.rangesM[0]).toBe(3.23);
  expect(player.snapshot.devices[0].obstacles.limit.why).toBe('old-scan');
  expect(player.log.map(({ text }) => text)).toContain('KMC: cannot move: the scan is old');
  expect(recording.channels.find(({ topic }) => topic === '/kmc/scan').schemaName).toBe('foxglove.LaserScan');
});

it.each(['config', 'serve'])('%s refuses a table for a vehicle with no scale', async (command) => {
  const lab = await useLab();
  const flags = lab.config('c.toml', `[suspension]\naddress = "sim"\n[obstacles.suspension]\n${BODY}`);
  const { code, stderr } = await lab.run(command, ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining('the scale of suspension is not known')]);
});
