import type { ReactNode } from 'react';
import type { Ui } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { Canvas } from '../../kit/canvas.js';
import type { PanelProps } from '../panel.js';
import { drawMachine } from './drawing.js';

/** The machine from behind. */
export function MultivatorPicture({ device, focused, width, height }: PanelProps): ReactNode {
  const { part } = useUi<Ui>(device);
  const state = useTelemetry(device, ({ state }: Telemetry) => state);
  return state && <Canvas rows={drawMachine(state, focused ? part : null, { width, height })} />;
}
