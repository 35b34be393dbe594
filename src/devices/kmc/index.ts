import type { DeviceKind } from '../device.js';
import { greatest } from '../vitals.js';
import { wiring } from './adapter.js';
import { checkPlan } from './check.js';
import { usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const kmc: DeviceKind<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: true,
  settings,
  flags: { 'kmc-baud': 'baud', 'kmc-rate': 'control_rate_hz' },
  telemetry,
  usage,
  controls,
  checkPlan,
  travel({ speedMps, commandedCurvature }, { invert_speed, invert_steering }) {
    const mps = (speedMps ?? 0) * (invert_speed ? -1 : 1);
    const radps = mps * commandedCurvature * (invert_steering ? -1 : 1);
    return { mps, radps, from: 'measured speed, set curve', toScale: true, measured: true };
  },
  vitals({ commandedMps, speedMps, direct, battery, motors }, { invert_speed }) {
    const fresh = motors.flatMap(({ state }) => (state?.staleS === null ? [state] : []));
    const compares = direct === null && speedMps !== null;
    return {
      commandedMps: compares ? commandedMps * (invert_speed ? -1 : 1) : undefined,
      batteryV: battery?.staleS === null ? battery.volts : undefined,
      currentA: greatest(fresh.map(({ currentA }) => Math.abs(currentA))),
      temperatureC: greatest(fresh.map(({ temperatureC }) => temperatureC)),
    };
  },
  simulator: async () => new (await import('./simulator.js')).KmcSimulator(),
};
