import { expect, it } from 'vitest';
import { starts, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';

it('checks a rover on a real link, and prints its fix in the shell afterwards', async () => {
  const lab = await useLab('suspension');
  const rover = lab.devices.suspension;
  const terminal = await lab.console();
  await terminal.arm();
  await terminal.press('#', 'Before you start');
  await terminal.press('\r', 'Left side');
  terminal.hold('u');
  await starts(rover);
  expect(rover.sim.right).toBe(0);
  terminal.letGo();
  await stops(rover);
  await terminal.press('2', 'Right side');
  terminal.type('\x03');
  expect(await terminal.ended()).toBe(0);
  expect(terminal.restored).toBe(true);
  expect(terminal.screen).toMatch(
    /^# FAIL Left side: turns backwards\.$[^]*^\[suspension]\ninvert_left = true$/m,
  );
});
