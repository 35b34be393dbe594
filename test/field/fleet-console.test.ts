/** The fleet console through a real ssh, with an sshd for each robot. */
import { once } from 'node:events';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { eventually } from '../support/lab.js';
import { keepsMoving, staysStill, stops } from '../support/outcomes.js';
import { handOverAll, servedCar } from '../support/served-cars.js';
import { useLab } from '../support/use-lab.js';
import { startSshd } from './support/sshd.js';
import { useNetwork } from './support/use-network.js';

const WIDE = { columns: 140, rows: 30 };
const LOGIN_MS = 20_000;

/** Two cars, and a laptop whose ssh knows both. They take the same key, which `options` may lock. */
async function track(options) {
  const cars = [];
  for (const name of ['car1', 'car2']) {
    const [lab, network] = [await useLab('kmc'), useNetwork()];
    await startSshd(lab, { [name]: network }, options);
    cars.push({ ...(await servedCar(lab, name)), network });
  }
  const [first, second] = cars.map(({ lab }) => lab);
  writeFileSync(second.file('user_key.pub'), readFileSync(first.file('user_key.pub')));
  const settings = readFileSync(second.file('ssh_config'), 'utf8');
  appendFileSync(first.file('ssh_config'), settings.replace(second.file('user_key'), first.file('user_key')));
  const laptop = await useLab();
  laptop.env.PATH = first.env.PATH;
  const open = (...args) => laptop.open(['fleet', '--ssh', 'car1', '--ssh', 'car2', ...args], WIDE);
  return { cars, laptop, open, sshConfig: first.file('ssh_config') };
}

async function driving() {
  const { open, ...rest } = await track();
  const terminal = open();
  await terminal.shows(/(\d+ ms +planner waits[^]*){2}/, LOGIN_MS);
  await handOverAll(terminal, 2);
  return { terminal, ...rest };
}

const modeOf = ({ planner }) => planner.snapshot.mode;

it('asks once for a passphrase and for each new host key, behind a host that hangs', async () => {
  const { cars, open, sshConfig } = await track({ passphrase: 'Open sesame' });
  writeFileSync(cars[1].lab.file('known_hosts'), '');
  const silent = createServer(() => {}).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => void silent.close());
  appendFileSync(sshConfig, `Host hangs\nHostName 127.0.0.1\nPort ${silent.address().port}\n`);
  const terminal = open('--ssh', 'hangs');
  await terminal.shows(/hangs +CONNECTING/);

  const asked = () => ['Enter passphrase', 'continue connecting'].find((text) => terminal.has(text));
  for (const passphrase of ['wrong', 'Open\tsesame', undefined]) {
    await eventually(
      () => `a question on:\n${terminal.screen}`,
      () => asked() ?? (!passphrase && terminal.has('2 DISARMED')),
      LOGIN_MS,
    );
    if (asked() === 'continue connecting') {
      expect(terminal.screen).toMatch(/key fingerprint is SHA256:/);
      await typeLine(terminal, 'yes');
      if (passphrase) await terminal.shows('Enter passphrase', LOGIN_MS);
    }
    if (passphrase) await typeLine(terminal, passphrase);
  }
  await terminal.shows(/^ FLEET.*2 DISARMED/, LOGIN_MS);
  expect(terminal.output).not.toContain('sesame');

  // Its link is replaced after 5 s of silence, with no new question.
  await cars[0].network.during(() => terminal.shows(/car1 +UNREACHABLE/, LOGIN_MS));
  await terminal.shows(/^ FLEET.*2 DISARMED/, LOGIN_MS);
  terminal.tap(' ');
  await terminal.shows(/(E-STOP .*arrived[^]*){2}hangs +UNREACHABLE .*NOT DELIVERED/);
  terminal.tap('\x03');
  expect(await terminal.ended()).toBe(1);
  expect(terminal.screen).toContain('hangs: e-stop NOT DELIVERED');
});

async function typeLine(terminal, text) {
  for (const key of text) {
    terminal.tap(key);
    await sleep(60);
  }
  const typed = /(\*|yes)_$/m;
  await terminal.shows(typed);
  terminal.tap('\r');
  await eventually('the question to close', () => !terminal.has(typed));
}

it('stops the car whose network drops, drives on with the other, and delivers its e-stop later', async () => {
  const { terminal, cars } = await driving();
  const [lost, other] = cars;
  lost.network.drop();
  await stops(lost.kmc);
  await keepsMoving(other.kmc, 1500);
  await staysStill(lost.kmc, async () => {
    await terminal.shows(/car1 +UNREACHABLE/, LOGIN_MS);
    terminal.tap(' ');
    await stops(other.kmc);
    await terminal.shows(/car1 .*NOT DELIVERED[^]*car2 +E-STOP .*arrived/);
    expect(modeOf(lost)).toBe('disarmed');
    lost.network.restore();
    await terminal.shows(/car1 +E-STOP .*arrived/, LOGIN_MS);
  });
  await terminal.press('r', 'Clear the e-stop of car1, car2?');
  await terminal.press('y', '2 DISARMED');
  await handOverAll(terminal, 2);
  terminal.tap('\x03');
  await Promise.all(cars.map(({ kmc }) => stops(kmc)));
  expect(await terminal.ended()).toBe(0);
});

it.each(['SIGKILL', 'SIGSTOP'])('stops every car when the console gets %s', async (signal) => {
  const { terminal, cars } = await driving();
  process.kill(terminal.pid, signal);
  await Promise.all(cars.map(({ kmc }) => stops(kmc)));
  await eventually('both to disarm', () => cars.every((car) => modeOf(car) === 'disarmed'));
});
