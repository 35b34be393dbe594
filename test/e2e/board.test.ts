/** A user's own board, through the built program. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { boardWith, LEAST } from '../support/boards.js';
import { comes, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

const MOWER = `${LEAST}[probe]\nsend = "?"\nanswer = "v {battery}"\n[extras.blade]\nsend = "b 1"\nstop = "b 0"\n`;

async function labWith(profile, sim) {
  const lab = await useLab('board');
  const { board } = lab.devices;
  board.unplug();
  board.sim = sim ?? (await boardWith(profile).simulator());
  await board.plug();
  writeFileSync((lab.profile = lab.file('rover.toml')), profile);
  return { lab, board };
}

it('lists, prints and checks profiles, and sends no byte for a bad one', async () => {
  const { lab, board } = await labWith(LEAST);
  writeFileSync(lab.file('bad.toml'), LEAST.replace('m 0 0', 'm {left} 0'));
  const [listed, printed, checked, bad] = await Promise.all([
    lab.run('profiles'),
    lab.run('profiles', 'print', 'vesc'),
    lab.run('profiles', 'check', lab.profile),
    lab.run('serve', '--board', board.address, '--profile', lab.file('bad.toml')),
  ]);
  expect(listed.stdout).toMatch(/^sabertooth .* 9600 baud +mute$/m);
  expect(printed.stdout).toBe(readFileSync('src/devices/board/profiles/vesc.toml', 'utf8'));
  expect(checked.stdout).toMatch(
    /forward +m 200 200\\r +6d 20 32 .*\n +left +m -200 200\\r .*\n +stop +\\rm 0 0\\r +0d 6d 20 30 20 30 0d\n/,
  );
  expect([bad.code, bad.stderr, board.received.length]).toEqual([
    2,
    expect.stringContaining('bad.toml line 7: stop'),
    0,
  ]);
});

it('is stopped by the guardian after its profile has been removed', async () => {
  const { lab, board } = await labWith(MOWER);
  const served = await lab.serve('--no-record');
  rmSync(lab.profile);
  const pipe = lab.spawn([process.execPath, lab.bin, 'pipe', '--arm'], undefined, 'pipe');
  pipe.child.stdin.on('error', () => {});
  await comes('a status line', () => pipe.stdout.includes('"allowed":true'));
  const line = '{"device":"board","command":"on blade; drive 1 0"}\n';
  const writing = setInterval(() => pipe.child.stdin.write(line), 50);
  void pipe.ended.then(() => clearInterval(writing));
  await comes('motion', () => board.sim.values.left === 100 && board.sim.on.has('blade'));
  served.child.kill('SIGKILL');
  await stops(board, 2000);
});

it('is simulated from its profile, and its recording replays and exports without that', async () => {
  const lab = await useLab();
  const [profile, file] = [lab.file('rover.toml'), lab.file('run.mcap')];
  writeFileSync(profile, MOWER);
  const flags = ['--board', 'sim', '--profile', profile, '--record', file];
  const sent = await lab.run('send', 'board', 'drive 1 0', '--arm', '--for', '0.5', ...flags);
  await works(() => expect(sent.code).toBe(0));
  rmSync(profile);
  const replay = lab.open(['replay', file]);
  expect((await lab.run('export', file, '--csv', lab.file('tables'))).code).toBe(0);
  expect(readFileSync(lab.file('tables/board-telemetry.csv'), 'utf8')).toMatch(
    /My rover.*,left,100,0\.5,.*,battery,12\./,
  );
  await replay.shows('no watchdog');
});

it('has a doctor who shows what came back, and suggests a baud rate for noise', async () => {
  const garbled = {
    moving: false,
    tick() {},
    accept: (peer) => ({ data: () => peer.write(Buffer.from('f8809e00e6', 'hex')) }),
  };
  const { lab, board } = await labWith(MOWER, garbled);
  const { code, stdout } = await lab.run('doctor', ...lab.flags);
  expect(String(board.received)).toMatch(/^(\rm 0 0\r|\?\r)+$/);
  await works(() =>
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/came back +\\xf8\\x80.*\n.*noise at 57600 baud; try --board-baud 115200/),
    ]),
  );
});
