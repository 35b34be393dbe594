import { MAX_SPEED, WATCHDOG_MS } from '../../src/devices/suspension/protocol.js';
import type { Telemetry } from '../../src/devices/suspension/schema.js';
import { figure } from '../widgets/format.js';
import { signedGauge } from '../widgets/gauge.js';
import type { Plot } from '../widgets/plot.js';
import { moving } from '../widgets/style.js';
import { watchdog } from '../widgets/watchdog.js';
import type { Panel } from './panel.js';

function side(name: string, speed: number, width: number): string {
  const way = speed > 0 ? 'fwd' : speed < 0 ? 'back' : '';
  return `${name.padEnd(6)}${signedGauge(speed / MAX_SPEED, Math.min(41, width - 16))}${figure(speed, 5, 0, true)} ${way}`;
}

const plotOf = (name: string, commanded: (telemetry: Telemetry) => number): Plot<Telemetry> => ({
  name,
  unit: '% of full',
  fullScale: () => 100,
  commanded: (telemetry) => (100 * commanded(telemetry)) / MAX_SPEED,
});

export const suspensionPanel: Panel<Telemetry> = {
  id: 'suspension',
  rows: 3,
  body: ({ telemetry: { commandedLeft, commandedRight, watchdogLeftMs }, width }) => [
    side('left', commandedLeft, width),
    side('right', commandedRight, width),
    watchdog(watchdogLeftMs, WATCHDOG_MS),
  ],
  summary: ({ commandedLeft: left, commandedRight: right }) =>
    left === 0 && right === 0
      ? 'commanded to stop'
      : moving(`commanded left ${figure(left, 4, 0, true)}  right ${figure(right, 4, 0, true)}`),
  status: () => 'port open',
  footnote: () => 'commanded: the board sends nothing',
  plots: [
    plotOf('speed', ({ commandedLeft, commandedRight }) => (commandedLeft + commandedRight) / 2),
    plotOf('turn to the left', ({ commandedLeft, commandedRight }) => (commandedRight - commandedLeft) / 2),
  ],
};
