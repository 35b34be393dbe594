/** The example sketch as real firmware, judged by its pins. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { setMoving } from '../support/faults.js';
import { comes, starts, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';
import { compile, Firmware } from './support/firmware.js';

const PIN = { leftBack: 4, left: 5, right: 6, rightBack: 7, light: 13 };
const PROFILE = readFileSync('examples/board/rover.toml', 'utf8');

let folder, built;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'roverdeck-firmware-'));
  built = compile('examples/board/rover.ino', folder);
}, 120_000);
afterAll(() => rmSync(folder, { recursive: true }));

/** A pseudo-terminal has no DTR line, so this Arduino does not restart when its port opens. */
async function onFirmware() {
  const lab = await useLab('board');
  const { board } = lab.devices;
  const firmware = new Firmware(built, [PIN.left, PIN.right, PIN.light]);
  onTestFinished(() => firmware.close());
  board.unplug();
  board.sim = firmware;
  await board.plug();
  lab.profile = lab.file('rover.toml');
  writeFileSync(lab.profile, PROFILE.replace('settle_ms = 2000', ''));
  return { lab, board, firmware };
}

it('answers the doctor, who moves nothing, and reports its battery', async () => {
  const { lab, board } = await onFirmware();
  await staysStill(board, async () => {
    const doctor = await lab.run(
      'doctor',
      '--board',
      board.address,
      '--profile',
      'examples/board/rover.toml',
    );
    await works(() =>
      expect([doctor.code, doctor.stdout]).toEqual([
        0,
        expect.stringMatching(/came back .*state 1199\d 0 0/),
      ]),
    );
    expect(doctor.stdout).not.toContain('unreadable');
    const sent = await lab.run('send', 'board', 'readings', ...lab.flags);
    await works(() => expect(sent.stdout).toMatch(/battery 11\.99\d V, left_power 0, right_power 0/));
  });
});

it('drives its pins from the keys, and Space stops the wheels and the light', async () => {
  const { lab, board, firmware } = await onFirmware();
  const terminal = await lab.console();
  await setMoving(lab, terminal, 'board');
  // Half of the way from the dead band to 255.
  await comes('full speed', () => firmware.pins[PIN.left] === 147 && firmware.pins[PIN.right] === 147);
  await works(() => terminal.shows(/left power +147/));
  terminal.letGo();
  await stops(board);
  await terminal.press('u', 'light ON');
  terminal.hold('a');
  await comes('a spin', () => firmware.pins[PIN.leftBack] > 0 && firmware.pins[PIN.left] > 0);
  expect([firmware.pins[PIN.rightBack], firmware.pins[PIN.light]]).toEqual([0, 255]);
  terminal.type(' ');
  await stops(board);
});

it('stops by itself when its cable comes out', async () => {
  const { lab, board, firmware } = await onFirmware();
  await setMoving(lab, await lab.console(), 'board');
  board.unplug();
  expect(firmware.moving).toBe(true);
  await stops(board, 1500);
});

it('takes the stop after a torn line, which swallows a stop that has no line end in front', async () => {
  const { lab, board, firmware } = await onFirmware();
  // It feeds the watchdog and leaves a torn line behind, until roverdeck writes.
  const received = board.reads.length;
  const tearing = setInterval(
    () => board.reads.length === received && firmware.hear('m 0 0\nm 90 90\nm 20 2'),
    100,
  );
  onTestFinished(() => clearInterval(tearing));
  await starts(board);
  const sent = await lab.run('send', 'board', 'stop', ...lab.flags);
  await works(() => expect(sent.code).toBe(0));
  await stops(board, 100);
});
