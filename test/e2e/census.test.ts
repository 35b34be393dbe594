import { expect, it } from 'vitest';
import { now } from '../../src/base/time.js';
import { Census } from '../campaign/census.js';
import { eventually } from '../support/lab.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

it("counts a frozen console's controller as able to stop devices only once it has been given them", async () => {
  const lab = await useLab('suspension');
  const census = new Census(lab);
  const isReady = () => census.take().ready.controller;
  const terminal = lab.open(lab.flags);
  await eventually('the fork', () => census.pids('controller').length > 0);
  process.kill(terminal.pid, 'SIGSTOP');
  const longEnough = now() + 1500;
  await eventually('its idle time to pass', () => isReady() || now() > longEnough, undefined, 50);
  await works(() => expect(lab.controllers).toEqual([]));
  expect(isReady()).toBe(false);

  process.kill(terminal.pid, 'SIGCONT');
  await terminal.ready();
  process.kill(terminal.pid, 'SIGSTOP');
  await eventually('the controller to count', isReady, undefined, 50);
});
