import { messageOf } from '../base/errors.js';
import { firstKeysFile } from '../base/folders.js';
import { FullScreen } from '../console/terminal/full-screen.js';
import { Joystick } from '../console/terminal/joystick.js';
import { WHAT_ARE_YOU } from '../console/terminal/modes.js';
import { isRelayed } from '../console/terminal/relay.js';
import { FirstKeys } from '../console/view/first-keys.js';
import type { Mount } from '../console/view/view.js';
import type { Farewell } from './farewell.js';
import { Fleet, type FleetOptions } from './fleet.js';
import { Rows } from './rows.js';
import { fleetScene } from './scene.js';
import type { FleetScene } from './view.js';

/** Runs the fleet console until the operator leaves. The first frame waits for no robot. */
export async function runFleet(
  options: Omit<FleetOptions, 'screen'>,
  mount: Mount<FleetScene>,
): Promise<Farewell> {
  const screen = new FullScreen(mount);
  screen.terminal.robot = 'fleet';
  const fleet = new Fleet({ ...options, screen });
  if (isRelayed()) fleet.input({ type: 'relayed' }, false);
  const rows = new Rows(fleet.robots, fleet.selection.logins);
  const { path } = options.settings.gamepad;
  const gamepad = path === undefined ? undefined : new Joystick(path, (event) => fleet.pad(event));
  const firstKeys = new FirstKeys(firstKeysFile());

  let connecting = false;
  let outcome: Farewell | undefined;
  const running = screen.run({
    scene: () => fleetScene(fleet.selection, rows.gather(), { firstKeys, gamepad }),
    input: (event, listening) => fleet.input(event, listening),
    listening: () => fleet.hand.link !== 'gone',
    resume() {
      screen.terminal.write(WHAT_ARE_YOU);
      fleet.resume();
      if (!connecting) setImmediate(() => fleet.connect());
      connecting = true;
    },
    async pause(cause, final) {
      if (!final) return fleet.suspend(cause);
      outcome = await fleet.leave(cause);
      return true;
    },
  });
  await running.catch((error: unknown) => {
    const stops = outcome?.ok
      ? 'all was made safe'
      : `NOT all is known to be safe (${outcome?.report.join('; ') ?? 'no report'})`;
    throw new Error(`the fleet console failed, and ${stops}: ${messageOf(error)}`, { cause: error });
  });
  const checks = fleet.robots.flatMap(({ label, checkReport }) =>
    checkReport.length > 0 ? [`# On ${label}:`, ...checkReport] : [],
  );
  return { ...outcome!, report: [...checks, ...outcome!.report] };
}
