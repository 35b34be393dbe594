// Drives the built console in the simulated room and saves one real frame as docs/console.svg.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { svgOf } from './svg.js';

const SIZE = { cols: 140, rows: 42 };

const home = mkdtempSync(join(tmpdir(), 'rd-'));
// The picture is of an operator who knows the keys.
cpSync('test/fixtures/first-keys-v1.json', join(home, '.local/state/roverdeck/first-keys.json'));
const screen = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
const env = { HOME: home, XDG_RUNTIME_DIR: home, LANG: 'C.UTF-8' };
const pty = spawn(process.execPath, ['bin/roverdeck.js', '--sim', '--room', '--robot', 'car1'], {
  ...SIZE,
  env,
  name: 'xterm-256color',
});
pty.onData((data) => screen.write(data));
screen.onData((data) => pty.write(data));
pty.onExit(() => rmSync(home, { recursive: true }));

const rows = () =>
  Array.from({ length: SIZE.rows }, (_, y) => screen.buffer.active.getLine(y).translateToString());

async function tap(keys, pauseMs = 500) {
  for (const key of keys) {
    pty.write(key);
    await sleep(pauseMs);
  }
}

const hold = (key, seconds) => tap(key.repeat(30 * seconds), 33);

for (let tries = 0; tries < 100 && !rows().join().includes('Unset'); tries++) await sleep(200);
await tap('r2fb1b2b5b63', 700);
await tap('--', 200);
await hold('s', 2);
await sleep(1200);
await hold('w', 2);
await hold('e', 0.5);
await hold('w', 1);
await hold('q', 0.3);
// On towards the far wall, until the guard slows the car.
for (let tries = 0; tries < 300 && !rows()[1].includes('slowed'); tries++) await tap('w', 33);
await hold('w', 0.2);

const [bar, below] = rows();
if (/driving KMC ▲/.test(bar) && /slowed.*ON spray/.test(below))
  writeFileSync('docs/console.svg', svgOf(screen));
else {
  console.error(`The console is not in mid-drive, so the picture is unchanged:\n${rows().join('\n')}`);
  process.exitCode = 1;
}
pty.write('\x03');
