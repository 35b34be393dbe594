import type { DeviceKind } from '../device.js';
import { greatest } from '../vitals.js';
import { wiring } from './adapter.js';
import { checkPlan } from './check.js';
import { usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { profileOf, voiceOf } from './profile.js';
import { loadProfile } from './profile-file.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const board: DeviceKind<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: true,
  onRequest: true,
  isMute: (given) => voiceOf(profileOf(given)) === 'mute',
  settings,
  flags: { 'board-baud': 'baud' },
  load: (given, source) => loadProfile({ ...given }, source),
  telemetry,
  usage,
  controls,
  checkPlan,
  travel({ commandedMps, commandedRadps, measuredMps, measuredRadps, fullSpeedMps, steered }) {
    const toScale = fullSpeedMps !== null;
    if (measuredMps === null || measuredRadps === null)
      return { mps: commandedMps, radps: commandedRadps, from: 'commanded speeds', toScale };
    const from = steered ? 'measured speed, set curve' : 'measured wheel speeds';
    return { mps: measuredMps, radps: measuredRadps, from, toScale, measured: true };
  },
  vitals({ commandedMps, readings }) {
    const valuesIn = (wanted: string, named = /^/): number[] =>
      readings.flatMap(({ name, value, unit, staleS }) =>
        unit === wanted && named.test(name) && staleS === null && value !== null ? [value] : [],
      );
    return {
      commandedMps,
      batteryV: valuesIn('V', /^battery/)[0],
      batteryPercent: valuesIn('%', /^battery/)[0],
      currentA: greatest(valuesIn('A').map(Math.abs)),
      temperatureC: greatest(valuesIn('°C')),
    };
  },
  simulator: async (_flags, given) => new (await import('./simulator.js')).BoardSimulator(profileOf(given)),
};
