import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Ui } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { Canvas } from '../../kit/canvas.js';
import type { Size } from '../../kit/size.js';
import type { PanelProps } from '../panel.js';
import { drawMachine } from './drawing.js';
import { LOG_HEIGHT, ProcessLog } from './process-log.js';

const MIN_DRAWING_HEIGHT = 10;
const MIN_LOG_WIDTH = 44;

/** A large picture has more room for the Process messages than the panel has under its strips. */
export function holdsLog({ width, height }: Size): boolean {
  return width >= MIN_LOG_WIDTH && height > MIN_DRAWING_HEIGHT + LOG_HEIGHT;
}

/** The machine from behind, and under it the Process messages if there is room. */
export function MultivatorPicture({ device, focused, width, height }: PanelProps): ReactNode {
  const { part } = useUi<Ui>(device);
  const state = useTelemetry(device, ({ state }: Telemetry) => state);
  const log = holdsLog({ width, height });
  const size = { width, height: log ? height - LOG_HEIGHT - 1 : height };
  return (
    <>
      <Box height={size.height} marginBottom={log ? 1 : 0} flexDirection="column">
        {state && <Canvas rows={drawMachine(state, focused ? part : null, size)} />}
      </Box>
      {log && <ProcessLog device={device} />}
    </>
  );
}
