/** What the two halves of the fault matrix share. */
import { FAULTS, MOVERS, sabotage, setMoving } from './faults.js';
import { eventually } from './lab.js';
import { stops } from './outcomes.js';
import { useLab } from './use-lab.js';
import { works } from './works.js';

export const ALL_KINDS = Object.keys(MOVERS);

/**
 * The kinds that meet the faults of the keyboard, the terminal and the console. `npm test` takes one that is
 * driven and one that is jogged, and `npm run test:matrix` takes all.
 */
export const CONSOLE_FAULT_KINDS = process.env.WHOLE_MATRIX ? ALL_KINDS : ['kmc', 'multivator'];

/** Time for a guardian to notice a frozen controller, end it and open the link, several times over. */
export const RESCUED_MS = 2000;

export async function midDrive(id, releases = false, options = {}) {
  const lab = await useLab(id);
  const terminal = await lab.console([], { ...options, env: sabotage(lab) });
  const key = await setMoving(lab, terminal, id, releases);
  const device = lab.devices[id];
  return { lab, terminal, key, device, controller: lab.controllers[0] };
}

export async function strike(id, fault) {
  const scene = await midDrive(id, FAULTS[fault].releases);
  FAULTS[fault].inject(scene);
  await stops(scene.device, fault === 'controller killed' ? RESCUED_MS : undefined);
  return scene;
}

export const mode = async (lab) => JSON.parse((await lab.run('status', '--json')).stdout).mode;

export async function disarmed(lab) {
  const watch = lab.start('status', '--json', '--watch');
  await eventually('disarming', () => watch.stdout.includes('"mode":"disarmed"'));
}

/** A key that has been answered on screen shows that all typed before it has been handled. */
export async function drained(terminal) {
  await works(() => terminal.shows(/link \d+ ms/));
  await terminal.press('?', 'Everywhere');
}
