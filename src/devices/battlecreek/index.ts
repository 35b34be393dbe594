import { UsageError } from '../../base/errors.js';
import type { DeviceKind } from '../device.js';
import { skidTravel } from '../skid-steer.js';
import { wiring } from './adapter.js';
import { checkPlan } from './check.js';
import { usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { DIALECTS, MAX_POWER } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const battlecreek: DeviceKind<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: true,
  settings,
  telemetry,
  usage,
  controls,
  checkPlan,
  travel({ motors, leftMotor, rightMotor }, skid) {
    const share = (port: number): number =>
      motors[port]?.mode === 'power' ? (motors[port].power ?? 0) / MAX_POWER : 0;
    return skidTravel([share(leftMotor), share(rightMotor)], skid, 'reported wheel power');
  },
  vitals: ({ batteryV }) => ({ batteryV: batteryV ?? undefined }),
  simulatorFlags: {
    dialect: {
      value: 'NAME',
      help: "the Battlecreek's dialect: numbered, named or battlehill (the default)",
    },
    'hub-2015': { help: 'put the Battlecreek behind the 2015 daylite hub' },
  },
  async simulator({ dialect = 'battlehill', 'hub-2015': oldHub } = {}) {
    const spoken = DIALECTS.find((name) => name === dialect);
    if (!spoken)
      throw new UsageError(`--dialect must be one of ${DIALECTS.join(', ')}, got "${String(dialect)}"`);
    const simulator = new (await import('./simulator.js')).BattlecreekSimulator(spoken);
    if (oldHub) simulator.faults.add('hub-2015');
    return simulator;
  },
};
