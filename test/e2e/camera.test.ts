import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { FakeCamera, filmOf, isGrey, numberOn, pictureOn } from '../support/camera.js';
import { eventually } from '../support/lab.js';
import { comes, starts, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';

const film = await filmOf(8, 160, 120);

async function useCamera() {
  const camera = await new FakeCamera(film).listen();
  onTestFinished(() => camera.close());
  return camera;
}

const readersOf = (lab) =>
  lab.processes.filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('camera.js'));

it('shows a moving picture, enlarges it, saves it, and keeps its password to itself', async () => {
  const [lab, camera] = [await useLab('suspension'), await useCamera()];
  const url = `http://pi:hunter%402@${camera.host}/stream?token=sesame`;
  const terminal = await lab.console(['--camera', url, '--record', lab.file('run.mcap')], {
    columns: 100,
    rows: 30,
  });
  const seen = new Set();
  await comes('three frames', () => seen.add(numberOn(terminal.emulator)).size > 3);
  await terminal.shows(/Camera .* \d+ fps {2}\d+ ms/);
  expect(camera.requests[0].headers.authorization).toBe('Basic cGk6aHVudGVyQDI=');

  terminal.tap('/');
  await comes('a large picture', () => pictureOn(terminal.emulator)[0]?.length > 44);
  expect(terminal.screen).toMatch(/^ DISARMED[^]*SPACE e-stop/);
  terminal.tap(';');
  await terminal.shows('Picture saved as run-001.jpg');
  expect(film).toContainEqual(readFileSync(lab.file('run-001.jpg')));

  terminal.type('\x03');
  expect(await terminal.ended()).toBe(0);
  await eventually('the reader to end', () => camera.watchers === 0);
  await lab.run('export', lab.file('run.mcap'), '--csv', lab.file('tables'));
  const tables = readdirSync(lab.file('tables')).map((name) =>
    readFileSync(lab.file(`tables/${name}`), 'utf8'),
  );
  expect(tables.join()).toContain('Marker from');
  expect(readFileSync(lab.file('run.mcap'), 'latin1')).toContain(`http://***@${camera.host}/stream?***`);
  expect([terminal.output, tables, readFileSync(lab.file('run.mcap'), 'latin1')].join()).not.toMatch(
    /hunter|sesame/,
  );
});

it('with required, stops for a frozen camera or reader, and arms only with a fresh picture', async () => {
  const [lab, camera] = [await useLab('suspension'), await useCamera()];
  const rover = lab.devices.suspension;
  writeFileSync(lab.file('config.toml'), `[camera]\nurl = "${camera.url}"\nrequired = true`);
  await lab.serve('--config', lab.file('config.toml'));
  const script = await lab.run('send', '--arm', 'suspension', 'drive 1 0');
  expect([script.code, rover.starts]).toEqual([1, 0]);
  expect(script.stderr).toContain('only a console that shows a fresh picture can arm');

  const terminal = lab.open(['attach']);
  await terminal.ready();
  const freezes = [
    () => (camera.frozen = true),
    () => readersOf(lab).forEach((pid) => process.kill(pid, 'SIGSTOP')),
  ];
  for (const freeze of freezes) {
    camera.frozen = false;
    await comes('a live picture', () => terminal.has(/\d+ fps/));
    await terminal.arm();
    terminal.hold('w');
    await starts(rover);
    freeze();
    // `stops` allows a second more.
    await sleep(300);
    await stops(rover);
    terminal.letGo();
    await terminal.shows(/NOT LIVE: \d s old/);
    await terminal.shows('no fresh camera picture');
    await eventually('grey or nothing', () => isGrey(pictureOn(terminal.emulator)));
    await staysStill(rover, async () => {
      terminal.tap('r');
      await terminal.shows('A fresh camera picture is required');
      terminal.hold('w');
      await sleep(200);
      terminal.letGo();
    });
  }
});
