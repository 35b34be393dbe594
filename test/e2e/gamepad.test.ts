import { execFileSync } from 'node:child_process';
import { closeSync, openSync, writeSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bytes } from '../support/bytes.js';
import { eventually } from '../support/lab.js';
import { comes, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

const ENABLE = '00000000 0100 01 04';
const LET_GO = '00000000 0000 01 04';
const AT_REST = '00000000 0000 82 01';
const FULL_FORWARD = '00000000 0180 02 01';

it('drives from joystick records in a FIFO, only while enabled, and stops when unplugged', async () => {
  const lab = await useLab('suspension');
  const { suspension } = lab.devices;
  execFileSync('mkfifo', [lab.file('js0')]);
  const terminal = await lab.console(['--gamepad', lab.file('js0')]);
  await terminal.shows('js0 is unplugged');
  let pad = openSync(lab.file('js0'), 'w');
  const send = (...records) => writeSync(pad, bytes(records.join('')));

  await staysStill(
    suspension,
    async () => {
      send(AT_REST, ENABLE, FULL_FORWARD);
      await works(() => terminal.shows('Not armed'));
      await terminal.arm();
    },
    0,
  );
  send(LET_GO, ENABLE);
  await comes('the limit', () => suspension.sim.left === 64);
  send('00000000 9ab9 02 01');
  await eventually('less speed', () => suspension.sim.left <= 32, 2000);
  await comes('half of it', () => suspension.sim.left === 32);
  send(LET_GO);
  await stops(suspension);
  send(ENABLE);
  await comes('motion', () => suspension.sim.moving);
  closeSync(pad);
  await stops(suspension);

  pad = openSync(lab.file('js0'), 'w');
  send('00000000 0100 01 01');
  await terminal.shows('E-STOP: gamepad button');
  closeSync(pad);
});

it('shows its axes and buttons by number in the doctor', async () => {
  const lab = await useLab();
  execFileSync('mkfifo', [lab.file('js0')]);
  const doctor = lab.start('doctor', '--gamepad', lab.file('js0'), '--numbers');
  await eventually('the doctor to open it', () => doctor.stdout.includes('unplugged'));
  const pad = openSync(lab.file('js0'), 'w');
  writeSync(pad, bytes(`${FULL_FORWARD}00000000 0100 01 0b`));
  await eventually('both lines', () => doctor.stdout.includes('button 11'));
  closeSync(pad);
  expect(doctor.stdout).toContain('  axis    1  -1.00  forward_axis\n  button 11   down\n');
});
