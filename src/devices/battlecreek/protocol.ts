/** Commands in each dialect. Every number is range-checked into an int32: a double would be discarded. */
import { Long } from 'bson';
import { indexes, wholeInRange } from '../../base/range.js';
import { onlyKnown, trueOrFalse } from '../options.js';
import type { Packet } from './daylite.js';
import type { Dialect, MotorCommand } from './types.js';

export const DIALECTS = ['numbered', 'named', 'battlehill'] as const;
export const MOTORS = 4;
export const MAX_POWER = 1000;
export const MAX_VELOCITY = 1500;
export const MAX_POSITION = 2 ** 31 - 1;
/** battlehill keeps a position goal in 16 bits of this many ticks each, and wraps one that does not fit. */
export const GOAL_STEP = 262.144;
const MAX_BATTLEHILL_GOAL = 8_589_934;
export const MAX_SERVO = 2047;
const SERVO_UNCHANGED = 0xffff;
const PORT_UNCHANGED = 0xff;
const PAPER_PORTS = 4;
export const BATTLEHILL_DIGITAL_PORTS = 16;

export const DIGITAL_SETTINGS = ['in', 'out', 'low', 'high'] as const;
export type DigitalSetting = (typeof DIGITAL_SETTINGS)[number];

export const COMMAND_TOPICS = [
  ...['motor', 'servo', 'analog', 'digital'].map((part) => `robot/set_${part}_states`),
  ...['motor', 'servo', 'digital'].map((part) => `robot/set_${part}_state`),
];

export function checkMotor(port: number, command: MotorCommand): MotorCommand {
  wholeInRange('motor port', port, 0, MOTORS - 1);
  onlyKnown(command, ['mode', 'power', 'velocity', 'position', 'openLoop']);
  if ('openLoop' in command) trueOrFalse('openLoop', command.openLoop ?? false);
  switch (command.mode) {
    case 'off':
      return command;
    case 'power':
      return { ...command, power: wholeInRange('power', command.power, -MAX_POWER, MAX_POWER) };
    case 'velocity':
      return {
        ...command,
        velocity: wholeInRange('velocity', command.velocity, -MAX_VELOCITY, MAX_VELOCITY),
      };
    case 'position':
      return {
        ...command,
        position: wholeInRange('position', command.position, -MAX_POSITION, MAX_POSITION),
        velocity: wholeInRange('velocity', command.velocity, 1, MAX_VELOCITY),
      };
    default:
      throw new RangeError('mode must be off, power, velocity or position');
  }
}

function paperMotor(command: MotorCommand, dialect: Dialect): object {
  if (command.mode === 'off') return { mode: 'off' };
  if (command.mode === 'power') return { mode: 'power', power: command.power };
  const goal = command.mode === 'position' ? command.position : undefined;
  const position = goal !== undefined && dialect === 'numbered' ? Long.fromNumber(goal) : goal;
  return { mode: command.mode, open_loop: Boolean(command.openLoop), position, velocity: command.velocity };
}

/** Where battlehill really goes for a goal. */
export function battlehillGoal(position: number): number {
  return Math.trunc(Math.floor(position / GOAL_STEP) * GOAL_STEP) + 0;
}

const percentOf = (power: number): number => Math.round(Math.abs(power) / 10);

/** Whether the state will show a motor as turning once it has this command. */
export function drives(dialect: Dialect, command: MotorCommand): boolean {
  if (command.mode !== 'power') return command.mode !== 'off';
  return (dialect === 'battlehill' ? percentOf(command.power) : command.power) !== 0;
}

/** battlehill stops on any `stop` key, even a false one, and takes a negative power as full power. */
function battlehillMotor(command: MotorCommand, position: number): object {
  if (command.mode === 'off') return { stop: true };
  if (command.mode === 'power') {
    const power = percentOf(command.power);
    return { mode: 0, direction: power === 0 ? 0 : command.power > 0 ? 1 : 2, power };
  }
  if (command.openLoop) throw new RangeError('the battlehill dialect has closed-loop control only');
  if (command.mode === 'velocity') return { mode: 1, velocity_goal: command.velocity };
  wholeInRange('a battlehill position', command.position, -MAX_BATTLEHILL_GOAL, MAX_BATTLEHILL_GOAL);
  // In mode 3 the speed goal is signed, so it must point at the position goal.
  const velocity_goal = battlehillGoal(command.position) < position ? -command.velocity : command.velocity;
  return { mode: 3, position_goal: command.position, velocity_goal };
}

/** Ports left out are not touched. `positions` are the motors' last reported ones. */
export function motorPackets(
  dialect: Dialect,
  commands: ReadonlyMap<number, MotorCommand>,
  positions: readonly (number | null)[] = [],
): Packet[] {
  const checked = [...commands].map(([port, command]) => [port + 0, checkMotor(port, command)] as const);
  if (dialect === 'battlehill') {
    return checked.map(([port, command]) => ({
      topic: 'robot/set_motor_state',
      msg: { port, ...battlehillMotor(command, positions[port] ?? 0) },
    }));
  }
  const prefix = dialect === 'named' ? 'm' : '';
  const motors = checked.map(
    ([port, command]) => [`${prefix}${port}`, paperMotor(command, dialect)] as const,
  );
  return [{ topic: 'robot/set_motor_states', msg: Object.fromEntries(motors) }];
}

function onlyPort(name: string, port: number, value: number, unchanged: number): number[] {
  wholeInRange(`${name} port`, port, 0, PAPER_PORTS - 1);
  return indexes(PAPER_PORTS).map((index) => (index === port ? value : unchanged));
}

/** battlehill would clamp the paper's "no change" to full travel, so it gets one port a message. */
export function servoPacket(dialect: Dialect, port: number, wanted: number): Packet {
  const position = wholeInRange('servo position', wanted, 0, MAX_SERVO);
  const positions = onlyPort('servo', port, position, SERVO_UNCHANGED);
  if (dialect !== 'battlehill') return { topic: 'robot/set_servo_states', msg: { position: positions } };
  return { topic: 'robot/set_servo_state', msg: { port: port + 0, position, enabled: true } };
}

export function pullupPacket(dialect: Dialect, port: number, on: boolean): Packet {
  if (dialect === 'battlehill') throw new RangeError('the battlehill dialect has no pull-up command');
  return {
    topic: 'robot/set_analog_states',
    msg: { pullup: onlyPort('analog', port, Number(trueOrFalse('on', on)), PORT_UNCHANGED) },
  };
}

export function digitalPacket(dialect: Dialect, port: number, setting: DigitalSetting): Packet {
  if (!DIGITAL_SETTINGS.includes(setting))
    throw new RangeError(`a digital port must be set ${DIGITAL_SETTINGS.join(', ')}`);
  const output = setting !== 'in';
  const value = setting === 'high' || setting === 'low' ? setting === 'high' : undefined;
  if (dialect === 'battlehill') {
    const checked = wholeInRange('digital port', port, 0, BATTLEHILL_DIGITAL_PORTS - 1);
    return { topic: 'robot/set_digital_state', msg: { port: checked, value, output } };
  }
  if (value !== undefined)
    throw new RangeError(`the ${dialect} dialect sets a digital port in or out, not its level`);
  return {
    topic: 'robot/set_digital_states',
    msg: { mode: onlyPort('digital', port, Number(output), PORT_UNCHANGED) },
  };
}
