/** Reads the state messages of each dialect into one shape. */
import * as z from 'zod';
import { indexes, round } from '../../base/range.js';
import type { Packet } from './daylite.js';
import { MOTORS } from './protocol.js';
import type { Dialect, MotorState, RobotState } from './types.js';

export interface StateUpdate {
  /** Only motor states tell the dialects apart. */
  readonly dialect?: Dialect;
  readonly state: Partial<RobotState>;
}

const MAX_PORTS = 16;
const numbers = z.array(z.number()).max(MAX_PORTS);
const flags = z.array(z.boolean()).max(MAX_PORTS);

const paperMotor = z.object({
  mode: z.enum(['off', 'power', 'velocity', 'position']),
  open_loop: z.boolean().optional(),
  position: z.number().optional(),
  velocity: z.number().optional(),
  power: z.number().optional(),
});

const battlehillMotor = z.object({
  mode: z.number(),
  direction: z.number(),
  position: z.number(),
  power: z.number(),
  stop: z.boolean(),
});

const battlehill = z.object({
  analog_states: z.object({ value: numbers }),
  battery_state: z.object({ capacity: z.number() }),
  digital_states: z.object({ value: flags, output: flags }),
  motor_states: z.object({ motor_state: z.array(battlehillMotor).length(MOTORS) }),
  servo_states: z.object({ position: numbers }),
});

const servoStates = z.object({ position: numbers });
const analogStates = z.object({ value: numbers, pullup: flags.default([]) });
const digitalStates = z.object({ value: flags, mode: flags.default([]) });

/** Its velocity is garbage, and its power reads back as four times the percentage. */
function fromBattlehill({
  mode,
  direction,
  position,
  power,
  stop,
}: z.infer<typeof battlehillMotor>): MotorState {
  const sign = [0, 1, -1][direction] ?? 0;
  return {
    mode: stop ? 'off' : ((['power', 'velocity'] as const)[mode] ?? 'position'),
    openLoop: null,
    position,
    velocity: null,
    power: mode === 0 && !stop ? round(sign * power * 2.5) : null,
  };
}

const READERS: Record<string, (msg: Record<string, unknown>) => StateUpdate> = {
  'robot/motor_states'(msg) {
    const named = 'm0' in msg;
    const motors = indexes(MOTORS).map((port) => {
      const {
        mode,
        open_loop = null,
        position = null,
        velocity = null,
        power = null,
      } = paperMotor.parse(msg[named ? `m${port}` : port]);
      return { mode, openLoop: open_loop, position, velocity, power };
    });
    return { dialect: named ? 'named' : 'numbered', state: { motors } };
  },
  'robot/servo_states': (msg) => ({ state: { servos: servoStates.parse(msg).position } }),
  'robot/analog_states'(msg) {
    const { value, pullup } = analogStates.parse(msg);
    return { state: { analog: value, pullups: pullup } };
  },
  'robot/digital_states'(msg) {
    const { value, mode } = digitalStates.parse(msg);
    return { state: { digital: value, outputs: mode } };
  },
  'robot/robot_states'(msg) {
    const all = battlehill.parse(msg);
    const state = {
      motors: all.motor_states.motor_state.map(fromBattlehill),
      servos: all.servo_states.position,
      analog: all.analog_states.value,
      digital: all.digital_states.value,
      outputs: all.digital_states.output,
      batteryV: round(all.battery_state.capacity, 2),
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
