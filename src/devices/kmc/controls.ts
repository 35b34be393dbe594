import { type Action, type Controls, stepper } from '../controls.js';
import { SERVO_PULSE_US } from './protocol.js';
import type { Telemetry } from './schema.js';

export interface Ui {
  /** 0 for the left motor, 1 for the right. */
  readonly motor: number;
  readonly erpm: number;
}

const motorId = (telemetry: Telemetry, ui: Ui): number => telemetry.motors[ui.motor]!.id;

const spin =
  (sign: number) =>
  (telemetry: Telemetry, ui: Ui): Action<Ui> => ({
    hold: `erpm ${motorId(telemetry, ui)} ${sign * Math.min(ui.erpm, telemetry.maxErpm)}`,
  });

export const controls: Controls<Telemetry, Ui> = {
  initial: { motor: 0, erpm: 1000 },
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
      run: ({ maxErpm }) => ({
        ask: 'ERPM to spin at',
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
        ask: 'Servo pulse in microseconds',
        ...SERVO_PULSE_US,
        answer: (pulseUs) => ({ send: `servo ${motorId(telemetry, ui)} ${pulseUs}` }),
      }),
    },
    {
      id: 'reset',
      keys: ['0'],
      label: 'reset',
      help: 'system reset, after confirming',
      moves: true,
      run: (telemetry, ui) => ({
        confirm: `Reset the KMC board (motor ${motorId(telemetry, ui)})? It stops answering while it restarts.`,
        send: `reset ${motorId(telemetry, ui)}`,
      }),
    },
  ],
};
