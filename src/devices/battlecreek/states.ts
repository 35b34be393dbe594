/** Reads the state messages of each dialect into one shape. */
import { indexes, round } from '../../base/range.js';
import { isDocument, type Packet } from './daylite.js';
import { MOTORS } from './protocol.js';
import type { Dialect, MotorState, RobotState } from './types.js';

export interface StateUpdate {
  /** Only motor states tell the dialects apart. */
  readonly dialect?: Dialect;
  readonly state: Partial<RobotState>;
}

type Fields = Record<string, unknown>;

const MAX_PORTS = 16;
const MODES = ['off', 'power', 'velocity', 'position'] as const;

/** Each check returns its value with a type, or throws. */
function misshapen(): never {
  throw new TypeError('a state of the wrong shape');
}
const fields = (value: unknown): Fields => (isDocument(value) ? value : misshapen());
const flag = (value: unknown): boolean => (typeof value === 'boolean' ? value : misshapen());
const number = (value: unknown): number =>
  typeof value === 'number' && Number.isFinite(value) ? value : misshapen();
const optional = <T>(value: unknown, check: (value: unknown) => T): T | null =>
  value === undefined ? null : check(value);
const list = <T>(value: unknown, check: (value: unknown) => T): T[] =>
  Array.isArray(value) && value.length <= MAX_PORTS ? value.map(check) : misshapen();

function paperMotor(value: unknown): MotorState {
  const { mode, open_loop, position, velocity, power } = fields(value);
  return {
    mode: MODES.find((name) => name === mode) ?? misshapen(),
    openLoop: optional(open_loop, flag),
    position: optional(position, number),
    velocity: optional(velocity, number),
    power: optional(power, number),
  };
}

/** battlehill's velocity field is garbage, and its power reads back as four times the percentage. */
function battlehillMotor(value: unknown): MotorState {
  const { mode, direction, position, power, stop } = fields(value);
  const running = (['power', 'velocity'] as const)[number(mode)] ?? 'position';
  const signedPower = round(([0, 1, -1][number(direction)] ?? 0) * number(power) * 2.5);
  return {
    mode: flag(stop) ? 'off' : running,
    openLoop: null,
    position: number(position),
    velocity: null,
    power: running === 'power' && !stop ? signedPower : null,
  };
}

const READERS: Record<string, (msg: Fields) => StateUpdate> = {
  'robot/motor_states'(msg) {
    const named = 'm0' in msg;
    const motors = indexes(MOTORS).map((port) => paperMotor(msg[named ? `m${port}` : port]));
    return { dialect: named ? 'named' : 'numbered', state: { motors } };
  },
  'robot/servo_states': ({ position }) => ({ state: { servos: list(position, number) } }),
  'robot/analog_states': ({ value, pullup = [] }) => ({
    state: { analog: list(value, number), pullups: list(pullup, flag) },
  }),
  'robot/digital_states': ({ value, mode = [] }) => ({
    state: { digital: list(value, flag), outputs: list(mode, flag) },
  }),
  'robot/robot_states'({ motor_states, servo_states, analog_states, digital_states, battery_state }) {
    const motors = list(fields(motor_states)['motor_state'], battlehillMotor);
    const state = {
      motors: motors.length === MOTORS ? motors : misshapen(),
      servos: list(fields(servo_states)['position'], number),
      analog: list(fields(analog_states)['value'], number),
      digital: list(fields(digital_states)['value'], flag),
      outputs: list(fields(digital_states)['output'], flag),
      batteryV: round(number(fields(battery_state)['capacity']), 2),
    };
    return { dialect: 'battlehill', state };
  },
};

export const STATE_TOPICS = Object.keys(READERS);

/** The hub also forwards topics that nobody asked for: those give `other`. */
export function readState({ topic, msg }: Packet): StateUpdate | 'other' | 'malformed' {
  if (!STATE_TOPICS.includes(topic)) return 'other';
  try {
    return READERS[topic]!(msg);
  } catch {
    return 'malformed';
  }
}

/** Both envelopes name their topic within this many bytes. */
const TOPIC_WITHIN = 96;

/** The topic of a state message, found without decoding it. */
export function peekStateTopic(document: Buffer): string | undefined {
  const start = document.toString('latin1', 0, TOPIC_WITHIN);
  return STATE_TOPICS.find((topic) => start.includes(topic));
}
