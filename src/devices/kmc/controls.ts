import { clamp } from '../../base/range.js';
import { type Action, type Controls, servoSteps, stepper } from '../controls.js';
import { SERVO_PULSE_US } from './protocol.js';
import type { Telemetry } from './schema.js';

export interface Ui {
  /** 0 for the left motor, 1 for the right. */
  readonly motor: number;
  readonly erpm: number;
  /** Where a step starts from: the pulse last asked for, since the board reports none. */
  readonly pulseUs: number;
}

const SERVO_STEP_US = 50;

const motorId = (telemetry: Telemetry, ui: Ui): number => telemetry.motors[ui.motor]!.id;

const sideOf = (ui: Ui): string => (ui.motor === 0 ? 'left' : 'right');

const writeServo = (telemetry: Telemetry, ui: Ui, pulseUs: number): Action<Ui> => ({
  send: `servo ${motorId(telemetry, ui)} ${pulseUs}`,
  ui: { pulseUs },
});

const spin =
  (sign: number) =>
  (telemetry: Telemetry, ui: Ui): Action<Ui> => ({
    hold: `erpm ${motorId(telemetry, ui)} ${sign * Math.min(ui.erpm, telemetry.maxErpm)}`,
  });

export const controls: Controls<Telemetry, Ui> = {
  initial: { motor: 0, erpm: 1000, pulseUs: 1500 },
  pages: {},
  panel: [
    ...stepper('motor', 2, ['k'], ['j']),
    {
      id: 'battery',
      keys: ['b'],
      label: 'battery',
      help: 'read the battery now',
      run: () => ({ send: 'battery' }),
    },
    {
      id: 'allstate',
      keys: ['l'],
      label: 'state',
      help: "read the motor's state now",
      run: (telemetry, ui) => ({ send: `allstate ${motorId(telemetry, ui)}` }),
    },
    {
      id: 'set_erpm',
      keys: ['g'],
      label: 'erpm',
      help: 'choose the ERPM to spin at',
      run: ({ maxErpm }, ui) => ({
        ask: 'Speed to spin a motor at',
        unit: 'erpm',
        present: () => ui.erpm,
        min: 1,
        max: maxErpm,
        answer: (erpm) => ({ ui: { erpm } }),
      }),
    },
    { id: 'spin', keys: ['u'], label: 'spin', help: 'hold: spin the motor', moves: true, run: spin(1) },
    {
      id: 'spin_back',
      keys: ['n'],
      label: 'spin',
      help: 'hold: spin it backwards',
      moves: true,
      run: spin(-1),
    },
    {
      id: 'servo',
      keys: ['p'],
      label: 'servo',
      help: 'write a servo pulse',
      moves: true,
      run: (telemetry, ui) => ({
        ask: `Servo pulse of the ${sideOf(ui)} motor`,
        unit: 'µs',
        ...SERVO_PULSE_US,
        present: () => null,
        answer: (pulseUs) => writeServo(telemetry, ui, pulseUs),
      }),
    },
    ...servoSteps<Telemetry, Ui>(`${SERVO_STEP_US} µs`, (sign) => ({
      run: (telemetry, ui) =>
        writeServo(
          telemetry,
          ui,
          clamp(ui.pulseUs + sign * SERVO_STEP_US, SERVO_PULSE_US.min, SERVO_PULSE_US.max),
        ),
    })),
    {
      id: 'reset',
      keys: ['0'],
      label: 'reset',
      help: 'system reset, after confirming',
      moves: true,
      run: (telemetry, ui) => ({
        confirm: `Reset the KMC board of the ${sideOf(ui)} motor? It stops answering while it restarts.`,
        send: `reset ${motorId(telemetry, ui)}`,
      }),
    },
  ],
};
