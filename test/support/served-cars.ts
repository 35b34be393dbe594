/** Real controllers for a fleet console, each in a lab of its own. */
import { Client } from '../../src/client/client.js';
import { dialSocket } from '../../src/client/protocol/sockets.js';

/** Attaches a program that always asks to drive, until its controller ends. */
export async function attachPlanner(socket) {
  const client = await new Client(await dialSocket(socket)).greet(true);
  client.send({ type: 'enrol', name: 'planner' });
  const ask = () => {
    const motion = { mps: 0.6 + 0.3 * Math.sin(performance.now() / 1000), radps: 0 };
    client.send({ type: 'intent', device: 'kmc', motion, press: 'line', atMs: client.stamp() });
  };
  const timer = setInterval(ask, 50);
  void client.ended.then(() => clearInterval(timer));
  return client;
}

/** `lab` must have a KMC. */
export async function servedCar(lab, name, ...flags) {
  const socket = lab.file(`${name}.sock`);
  const served = await lab.serve('--socket', socket, '--robot', name, ...flags);
  return { lab, socket, served, kmc: lab.devices.kmc, planner: await attachPlanner(socket) };
}

/** From all disarmed to `count` robots that their programs drive. */
export async function handOverAll(terminal, count) {
  await terminal.press('0r', '(y/n)');
  await terminal.press('y', /^ FLEET(?!.*DISARMED)/);
  // A car that is still coasting counts as moving too.
  await terminal.press('i', new RegExp(`^ FLEET.* ${count} moving(?![^]*(planner|lapper) waits)`));
}
