import type { DeviceKind } from '../device.js';
import { wiring } from './adapter.js';
import { checkPlan } from './check.js';
import { controls, type Ui } from './controls.js';
import { usage } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const multivator: DeviceKind<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: false,
  lossIsEstop: true,
  settings,
  telemetry,
  usage,
  controls,
  checkPlan,
  mergeSamples({ state: before }, later) {
    const { state } = later;
    if (!before || !state) return later;
    const sprayers = state.sprayers.map((sprayer, id) =>
      before.sprayers[id]!.on ? before.sprayers[id]! : sprayer,
    );
    const tillers = state.tillers.map((lift, id) =>
      before.tillers[id]!.height < lift.height ? before.tillers[id]! : lift,
    );
    return { ...later, state: { ...state, sprayers, tillers } };
  },
  vitals: ({ state, roundTripMs }) => ({ roundTripMs: state ? roundTripMs : undefined }),
  workMeter: async (columnOf) => new (await import('./work-meter.js')).MultivatorMeter(columnOf),
  simulatorFlags: { blank: { help: 'start the multivator as a new board, with no settings' } },
  async simulator({ blank } = {}) {
    const simulator = new (await import('./simulator.js')).MultivatorSimulator();
    if (blank) simulator.machine.erase();
    return simulator;
  },
};
