/** A line of commands as `send` and `pipe` take it: a device's own, `drive`, and several joined by `;`. */
import { decimal, inRange } from '../base/range.js';
import { suggest } from '../base/suggest.js';
import { printable } from '../base/text.js';
import type { Motion } from '../safety/supervisor.js';
import type { Command, Device, DeviceSettings } from './device.js';
import { deviceOf, type Named } from './index.js';
import { words } from './words.js';

export interface ScriptCommand extends Command {
  readonly command: string;
  /** Set for one that lasts only while it is renewed. */
  readonly motion?: Motion;
}

/** The device of that name, in any case of letters. Throws a RangeError that suggests one. */
export function deviceAmong(name: string, devices: readonly Named[]): Device {
  const found = devices.find(({ id }) => id === name.toLowerCase());
  const device = found && deviceOf(found);
  if (device) return device;
  const ids = devices.map(({ id }) => id);
  throw new RangeError(`unknown device "${printable(name, 40)}"; ${suggest(name, ids)}`);
}

function readCommand(device: Device, command: string, settings: DeviceSettings): ScriptCommand {
  const [verb, forward, turn, ...rest] = words(command);
  if (verb === 'drive' && device.vehicle && rest.length === 0) {
    const motion = {
      forward: inRange('FORWARD', decimal(forward), -1, 1),
      turn: inRange('TURN', decimal(turn), -1, 1),
    };
    return { kind: 'held', command, motion };
  }
  const { kind, restarts } = device.parse(command, settings);
  return { kind, restarts, command, ...(kind === 'held' ? { motion: { command } } : {}) };
}

/** Every command is checked before the first is sent. Throws a RangeError. */
export function readCommands(device: Device, text: string, settings: DeviceSettings): ScriptCommand[] {
  const steps = text.split(';').map((command) => readCommand(device, command.replace(/^ +/, ''), settings));
  const early = steps.slice(0, -1).find(({ motion, restarts }) => motion ?? restarts);
  if (early) throw new RangeError(`"${early.command}" must be the last command`);
  return steps;
}
