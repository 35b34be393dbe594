/** Real MJPEG servers, real terminals and a real sshd, all on loopback. */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { FakeCamera, filmOf, isGrey, numberOn, pictureOn } from '../support/camera.js';
import { eventually } from '../support/lab.js';
import { comes, keepsMoving, shows, starts, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { useTerminal } from './support/desktop.js';
import { reach } from './support/routes.js';
import { freePort, startSshd } from './support/sshd.js';
import { useNetwork } from './support/use-network.js';

const LIVE = /Camera .* \d+ fps/;
const film = await filmOf(32, 320, 240);

async function useCamera() {
  const camera = await new FakeCamera(film).listen();
  onTestFinished(() => camera.close());
  return camera;
}

describe('a real server', () => {
  it('ffmpeg: its stream is shown once it is up, and is marked and grey when it freezes', async () => {
    const [lab, url] = [await useLab('suspension'), `http://127.0.0.1:${await freePort()}/`];
    const terminal = await lab.console(['--camera', url]);
    await terminal.shows('Refused the connection');
    const pattern = '-loglevel error -re -f lavfi -i testsrc=size=320x240:rate=15 -f mpjpeg -listen 1';
    const ffmpeg = lab.spawn(['ffmpeg', ...pattern.split(' '), url]);
    const seen = new Set();
    await comes(
      'a picture that changes',
      () => seen.add(String(pictureOn(terminal.emulator))).size > 10,
      20_000,
    );
    await shows(terminal, LIVE);
    expect(isGrey(pictureOn(terminal.emulator))).toBe(false);
    ffmpeg.child.kill('SIGSTOP');
    await terminal.shows('NOT LIVE');
    await comes(
      'a grey picture',
      () => pictureOn(terminal.emulator).length > 3 && isGrey(pictureOn(terminal.emulator)),
    );
  });

  it.each(['stream', 'snapshot'])(
    'ustreamer: its /%s takes a login, and its blank never passes for live',
    async (path) => {
      const [lab, port] = [await useLab('suspension'), await freePort()];
      const login = ['--user', 'pi', '--passwd', 'a/secret'];
      lab.spawn([
        'ustreamer',
        '--device',
        lab.file('no-camera'),
        '--host',
        '127.0.0.1',
        '--port',
        `${port}`,
        ...login,
      ]);
      for (const [password, words] of [
        ['wrong', 'Answered 401'],
        ['a%2Fsecret', 'Has no signal'],
      ]) {
        const terminal = await lab.console(['--camera', `http://pi:${password}@127.0.0.1:${port}/${path}`]);
        await terminal.shows(words);
        await sleep(1200);
        expect(terminal.screen).toContain('NO PICTURE');
        expect(terminal.output).not.toContain(password);
        terminal.type('\x03');
        await terminal.ended();
      }
    },
  );
});

it.each([
  ['kitty', /\x1b_Ga=p,/],
  ['xterm', /▀/],
])('%s gets the picture in its own form, and its answers are no keys', async (name, form) => {
  const { lab, window } = await useTerminal(name, ['suspension'], { args: ['--camera', 'sim'] });
  await comes('a picture', () => form.test(readFileSync(lab.file('output'), 'utf8')), 20_000);
  await shows(window, LIVE);
  expect(window.screen).toMatch(/^ DISARMED[^]*Press r to arm/);
  expect(readFileSync(lab.file('output'), 'latin1').includes('\x1b_Ga=t')).toBe(name === 'kitty');
});

it.each(['ssh -t', 'attach --ssh'])(
  '%s at 30 kB/s: a held key drives on, and the picture moves',
  async (route) => {
    const [lab, camera, network] = [await useLab('suspension'), await useCamera(), useNetwork(20)];
    const rover = lab.devices.suspension;
    network.bytesPerS = 30_000;
    const terminal = await reach(lab, network, route, { args: ['--camera', camera.url] });
    await comes('a picture', () => terminal.has(LIVE), 20_000);
    await terminal.arm();
    terminal.hold('w');
    await starts(rover);
    const seen = new Set();
    terminal.emulator.onWriteParsed(() => seen.add(numberOn(terminal.emulator)));
    await keepsMoving(rover, 5000);
    await comes('several frames', () => seen.size > 6, 1);
    await network.during(() => stops(rover));
  },
);

it("the fleet shows an opened robot's camera, saves its frame there, and lets go of it in the list", async () => {
  const [lab, camera] = [await useLab('suspension'), await useCamera()];
  await startSshd(lab, { robot: useNetwork(20) });
  await lab.serve('--camera', camera.url, '--record', lab.file('run.mcap'));
  const terminal = lab.open(['fleet', '--ssh', 'robot'], { columns: 120 });
  await comes('the robot', () => terminal.has('DISARMED'), 20_000);
  expect(camera.requests).toEqual([]);
  terminal.tap('1');
  await sleep(200);
  terminal.tap('\r');
  await comes('a picture', () => terminal.has(LIVE), 20_000);
  terminal.tap(';');
  await shows(terminal, 'Picture saved as run-001.jpg');
  expect(readdirSync(lab.folder)).toContain('run-001.jpg');
  expect(film).toContainEqual(readFileSync(lab.file('run-001.jpg')));
  terminal.tap('\x7f');
  await shows(terminal, 'FLEET');
  await eventually('the relay to end', () => camera.watchers === 0);
  expect(pictureOn(terminal.emulator)).toEqual([]);
});
