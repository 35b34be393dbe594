import type { ReactNode } from 'react';
import { MAX_SPEED, WATCHDOG_MS } from '../../src/devices/suspension/protocol.js';
import type { Telemetry } from '../../src/devices/suspension/schema.js';
import { figure } from '../widgets/format.js';
import { Gauge } from '../widgets/gauge.js';
import { Line } from '../widgets/line.js';
import { Plot } from '../widgets/plot.js';
import { Watchdog } from '../widgets/watchdog.js';
import type { BodyProps, Panel } from './panel.js';

function Body({ telemetry, history, width }: BodyProps<Telemetry>): ReactNode {
  const side = (name: string, speed: number): ReactNode => (
    <Line>
      {name.padEnd(9)}
      <Gauge share={speed / MAX_SPEED} width={Math.min(41, width - 19)} centred />
      {`${figure(speed, 5, 0, true)} ${speed > 0 ? 'fwd' : speed < 0 ? 'back' : ''}`}
    </Line>
  );
  return (
    <>
      {side('left', telemetry.commandedLeft)}
      {side('right', telemetry.commandedRight)}
      <Line>
        {'speed'.padEnd(9)}
        <Plot samples={history} width={Math.min(41, width - 9)} />
      </Line>
      <Watchdog leftMs={telemetry.watchdogLeftMs} timeoutMs={WATCHDOG_MS} width={width} />
    </>
  );
}

export const suspensionPanel: Panel<Telemetry> = {
  id: 'suspension',
  rows: 4,
  plotted: 'commanded speed',
  pages: {},
  Body,
  status: () => 'port open',
  footnote: () => 'commanded: the board sends nothing',
};
