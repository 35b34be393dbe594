import { MAX_SPEED } from '../../../src/devices/suspension/protocol.js';
import type { Telemetry } from '../../../src/devices/suspension/schema.js';
import { figure } from '../../kit/format.js';
import type { Series } from '../../kit/series.js';
import { span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { SuspensionBody } from './body.js';

const plotOf = (name: string, commanded: (telemetry: Telemetry) => number): Series<Telemetry> => ({
  name,
  unit: '% of full',
  fullScale: () => 100,
  commanded: (telemetry) => (100 * commanded(telemetry)) / MAX_SPEED,
});

export const suspensionPanel: Panel<Telemetry> = {
  kind: 'suspension',
  rows: 3,
  Body: SuspensionBody,
  summary: ({ commandedLeft: left, commandedRight: right }) => [
    left === 0 && right === 0
      ? span('commanded to stop')
      : span(`commanded left ${figure(left, 4, 0, true)}  right ${figure(right, 4, 0, true)}`, 'moving'),
  ],
  status: () => 'port open',
  footnote: () => 'commanded: the board sends nothing',
  legend: { '+64': 'a commanded speed, of 127', 'port open': 'all that is known: the board never answers' },
  plots: [
    plotOf('speed', ({ commandedLeft, commandedRight }) => (commandedLeft + commandedRight) / 2),
    plotOf('turn to the left', ({ commandedLeft, commandedRight }) => (commandedRight - commandedLeft) / 2),
  ],
};
