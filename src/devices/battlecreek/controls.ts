import { clamp } from '../../base/range.js';
import {
  type Action,
  type Control,
  type Controls,
  type Hindrance,
  servoSteps,
  stepper,
} from '../controls.js';
import { MAX_POSITION, MAX_POWER, MAX_SERVO, MAX_VELOCITY, MOTORS } from './protocol.js';
import type { Telemetry } from './schema.js';

export const MODES = ['power', 'velocity', 'position'] as const;
export const BANKS = ['servos', 'analog', 'digital'] as const;

export interface Ui {
  readonly motor: number;
  /** Index into MODES. */
  readonly mode: number;
  readonly openLoop: boolean;
  readonly power: number;
  readonly velocity: number;
  readonly position: number;
  /** Index into BANKS, on the Ports page. */
  readonly bank: number;
  readonly port: number;
}

type Key = Control<Telemetry, Ui>;

const SERVO_STEP = 64;

/** What holding a run key will send, without the port. */
export function heldCommand(ui: Ui, sign = 1): string {
  const mode = MODES[ui.mode]!;
  if (mode === 'power') return `power ${sign * ui.power}`;
  const values = mode === 'velocity' ? sign * ui.velocity : `${sign * ui.position} ${ui.velocity}`;
  return `${mode} ${values}${ui.openLoop ? ' open' : ''}`;
}

/** The cursor's port, kept within the bank that it is in. */
export function portOf(telemetry: Telemetry, ui: Ui): number {
  return Math.min(ui.port, Math.max(0, telemetry[BANKS[ui.bank]!].length - 1));
}

function askValues(before: Ui): Action<Ui> {
  const mode = MODES[before.mode];
  const ask = (quantity: string): string => `${quantity} to run motor ${before.motor} with`;
  if (mode === 'power') {
    const answer = (power: number): Action<Ui> => ({ ui: { power } });
    return {
      ask: ask('Power'),
      unit: `of ${MAX_POWER}`,
      min: 1,
      max: MAX_POWER,
      present: () => before.power,
      answer,
    };
  }
  const askSpeed = (ui: Partial<Ui>): Action<Ui> => ({
    ask: ask('Speed'),
    unit: 'ticks/s',
    min: 1,
    max: MAX_VELOCITY,
    present: () => before.velocity,
    answer: (velocity) => ({ ui: { ...ui, velocity } }),
  });
  if (mode === 'velocity') return askSpeed({});
  return {
    ask: ask('Goal'),
    unit: 'ticks',
    min: -MAX_POSITION,
    max: MAX_POSITION,
    present: () => before.position,
    answer: (position) => askSpeed({ position }),
  };
}

/** The reported position of the servo under the cursor, if it is fresh and makes sense. */
function servoAt(telemetry: Telemetry, ui: Ui): number | null {
  const position = telemetry.servos[portOf(telemetry, ui)] ?? -1;
  return telemetry.staleS.servos === null && position >= 0 && position <= MAX_SERVO ? position : null;
}

const run = (id: string, key: string, sign: number, help: string): Key => ({
  id,
  keys: [key],
  label: 'run',
  help,
  moves: true,
  run: (_, ui) => ({ hold: `motor ${ui.motor} ${heldCommand(ui, sign)}` }),
});

const wheel = (side: 'left' | 'right', key: string): Key => ({
  id: `${side}_wheel`,
  keys: [key],
  label: 'wheel',
  help: `make it the ${side} wheel`,
  run({ leftMotor, rightMotor }, { motor }) {
    const other = side === 'left' ? rightMotor : leftMotor;
    const kept = other === motor ? leftMotor + rightMotor - motor : other;
    return { send: side === 'left' ? `wheels ${motor} ${kept}` : `wheels ${kept} ${motor}` };
  },
});

const move = (id: string, keys: string[], by: number): Key => ({
  id,
  keys,
  label: 'port',
  help: id.replace('_', ' '),
  run(telemetry, ui) {
    const count = Math.max(1, telemetry[BANKS[ui.bank]!].length);
    return { ui: { port: (portOf(telemetry, ui) + by + count) % count } };
  },
});

const panel: Key[] = [
  ...stepper('motor', MOTORS, ['k'], ['j']),
  {
    id: 'mode',
    keys: ['o'],
    label: 'mode',
    help: 'power, velocity or position',
    run: (_, ui) => ({ ui: { mode: (ui.mode + 1) % MODES.length } }),
  },
  {
    id: 'loop',
    keys: ['l'],
    label: 'loop',
    help: 'open or closed loop',
    why: ({ dialect }, ui) =>
      dialect === 'battlehill' && !ui.openLoop
        ? { text: 'battlehill has closed-loop control only' }
        : undefined,
    run: (_, ui) => ({ ui: { openLoop: !ui.openLoop } }),
  },
  {
    id: 'value',
    keys: ['g'],
    label: 'value',
    help: 'choose the value to run at',
    run: (_, ui) => askValues(ui),
  },
  run('run', 'u', 1, 'hold: run the motor'),
  run('run_back', 'n', -1, 'hold: run it, value negated'),
  {
    id: 'off',
    keys: ['h'],
    label: 'off',
    help: 'switch the motor off',
    run: (_, ui) => ({ send: `motor ${ui.motor} off` }),
  },
  wheel('left', '['),
  wheel('right', ']'),
  {
    id: 'ports',
    keys: ['p'],
    label: 'ports',
    help: 'servos, analog and digital',
    run: () => ({ page: 'Ports' }),
  },
];

const inBank =
  (bank: (typeof BANKS)[number], more: Key['why'] = () => undefined) =>
  (telemetry: Telemetry, ui: Ui): Hindrance | undefined => {
    if (BANKS[ui.bank] === bank) return more(telemetry, ui);
    const fix = BANKS.indexOf(bank) > ui.bank ? 'next_bank' : 'previous_bank';
    return { text: `that is for the ${bank} row`, fix, to: 'go there' };
  };

const ports: Key[] = [
  ...stepper('bank', BANKS.length, ['k', 'up'], ['j', 'down']),
  move('previous_port', ['h', 'left'], -1),
  move('next_port', ['l', 'right'], 1),
  {
    id: 'servo',
    keys: ['enter'],
    label: 'position',
    help: 'move the servo',
    moves: true,
    why: inBank('servos'),
    run: (telemetry, ui) => ({
      ask: `Position of servo ${portOf(telemetry, ui)}`,
      unit: 'counts',
      min: 0,
      max: MAX_SERVO,
      present: (latest) => servoAt(latest, ui),
      answer: (position) => ({ send: `servo ${portOf(telemetry, ui)} ${position}` }),
    }),
  },
  ...servoSteps<Telemetry, Ui>(`${SERVO_STEP} counts`, (sign) => ({
    why: inBank('servos', (telemetry, ui) =>
      servoAt(telemetry, ui) === null
        ? { text: 'its position is not known', fix: 'servo', to: 'type one' }
        : undefined,
    ),
    run: (telemetry, ui) => ({
      send: `servo ${portOf(telemetry, ui)} ${clamp(servoAt(telemetry, ui)! + sign * SERVO_STEP, 0, MAX_SERVO)}`,
    }),
  })),
  {
    id: 'pullup',
    keys: ['p'],
    label: 'pull-up',
    help: 'toggle the pull-up',
    why: inBank('analog', ({ dialect }) =>
      dialect === 'battlehill' ? { text: 'battlehill has no pull-up command' } : undefined,
    ),
    run: (telemetry, ui) => ({
      send: `pullup ${portOf(telemetry, ui)} ${telemetry.pullups[portOf(telemetry, ui)] ? 'off' : 'on'}`,
    }),
  },
  {
    id: 'direction',
    keys: ['o'],
    label: 'in/out',
    help: 'make it an input or an output',
    moves: true,
    why: inBank('digital'),
    run: (telemetry, ui) => ({
      send: `digital ${portOf(telemetry, ui)} ${telemetry.outputs[portOf(telemetry, ui)] ? 'in' : 'out'}`,
    }),
  },
  {
    id: 'level',
    keys: ['u'],
    label: 'high/low',
    help: 'drive it high or low',
    moves: true,
    why: inBank('digital', ({ dialect }) =>
      dialect === 'battlehill' ? undefined : { text: 'only battlehill sets levels' },
    ),
    run: (telemetry, ui) => ({
      send: `digital ${portOf(telemetry, ui)} ${telemetry.digital[portOf(telemetry, ui)] ? 'low' : 'high'}`,
    }),
  },
];

export const controls: Controls<Telemetry, Ui> = {
  initial: {
    motor: 0,
    mode: 0,
    openLoop: false,
    power: 300,
    velocity: 500,
    position: 1000,
    bank: 0,
    port: 0,
  },
  panel,
  pages: { Ports: ports },
};
