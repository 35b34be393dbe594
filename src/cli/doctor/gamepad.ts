import { UsageError } from '../../base/errors.js';
import type { Settings } from '../../config/schema.js';
import { Joystick } from '../../console/terminal/joystick.js';
import { say } from '../output.js';

const SHOW_EVERY_MS = 100;

/** Prints a line for each axis or button that changes, with the setting that uses it, until interrupted. */
export async function showPadNumbers(settings: Settings['gamepad']): Promise<number> {
  if (settings.path === undefined)
    throw new UsageError('--numbers needs --gamepad PATH, or gamepad.path in the config');
  const changed = new Map<string, string>();
  const joystick = new Joystick(settings.path, (event) => {
    if (event.type === 'pad-lost') return say(`Gamepad: ${joystick.problem}`);
    const { type, number, value } = event;
    const uses = Object.entries(settings).flatMap(([key, chosen]) =>
      key.endsWith(`_${type}`) && chosen === number ? key : [],
    );
    const shown = type === 'axis' ? value.toFixed(2) : value ? 'down' : 'up';
    changed.set(`${type.padEnd(6)} ${String(number).padStart(2)}`, `${shown.padStart(5)}  ${uses.join(' ')}`);
  });
  say('Move each stick and trigger, and press each button. Nothing is driven. Ctrl+C ends.');
  const timer = setInterval(() => {
    for (const [name, state] of changed) say(`  ${name}  ${state}`.trimEnd());
    changed.clear();
  }, SHOW_EVERY_MS);
  await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  clearInterval(timer);
  return 0;
}
