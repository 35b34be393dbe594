import { expect, it, onTestFinished } from 'vitest';
import { Client } from '../../src/client/client.js';
import { dialSocket } from '../../src/client/protocol/sockets.js';
import { eventually } from '../support/lab.js';
import { stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { handOverAll, servedCar } from '../support/served-cars.js';

it('laps simulated cars with nothing set up, and leaves no process behind', async () => {
  const lab = await useLab();
  const terminal = lab.open(['fleet', '--sim', '2', '--no-record']);
  await terminal.shows(/2 DISARMED[^]*(lapper waits[^]*){2}/, 15_000);
  await handOverAll(terminal, 2);
  await terminal.press('2\r', /car2 +SIMULATED/);
  terminal.tap(' ');
  await terminal.shows('Fleet: car1 E-STOP');
  terminal.tap('\x03');
  expect([await terminal.ended(), terminal.restored]).toEqual([0, true]);
  await eventually('every process to end', () => lab.processes.length === 0);
});

it('stops a robot whose controller has frozen, and names on quitting the one that it never reached', async () => {
  const car = await servedCar(await useLab('kmc'), 'car1');
  const terminal = car.lab.open(['fleet', '--socket', car.socket, '--socket', car.lab.file('absent.sock')]);
  await terminal.shows(/planner waits/);
  await handOverAll(terminal, 1);
  car.served.child.kill('SIGSTOP');
  terminal.tap(' ');
  await stops(car.kmc, 2000);
  await terminal.shows(/car1 +UNREACHABLE[^]*e-stop arrived another way/);
  terminal.tap('\x03');
  expect(await terminal.ended()).toBe(1);
  expect(terminal.screen).toContain('absent: e-stop NOT DELIVERED (no controller listens on');
});

it('e-stops a robot whose controller has no seat left', async () => {
  const car = await servedCar(await useLab('kmc'), 'car1');
  const seated = [];
  onTestFinished(() => seated.forEach((client) => client.close()));
  const fillSeats = async () => {
    for (;;) seated.push(await new Client(await dialSocket(car.socket)).greet(true));
  };
  await expect(fillSeats()).rejects.toThrow('32 clients');
  const terminal = car.lab.open(['fleet', '--socket', car.socket]);
  await terminal.shows(/car1 +DISARMED/);
  terminal.tap(' ');
  await eventually('the latch', () => seated[0].snapshot.mode === 'estop');
});

it.each([
  [[], 'no robot is named'],
  [['--sim'], '--sim needs a value: --sim N'],
  [['--sim', '0'], '--sim takes a number of cars from 1 to 32'],
  [['--socket', 'a', '--socket', './a'], '/a is listed twice'],
])('refuses fleet %j', async (args, text) => {
  expect(await (await useLab()).run('fleet', ...args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(text),
  });
});
