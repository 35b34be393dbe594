import { Box } from 'ink';
import type { ReactNode } from 'react';
import { MIN_PLOT_HEIGHT, plotHeight } from '../kit/series.js';
import { DevicePlot } from './device-plot.js';
import type { DeviceProps } from './device-state.js';
import { usePanel } from './use-panel.js';

/** A second plot is drawn only where each can have this many rows. */
const SHARED_PLOT_HEIGHT = 8;

/** As many of a device's plots as there is room for. */
export function DevicePlots({ device, width, height }: DeviceProps): ReactNode {
  const { plots = [] } = usePanel(device);
  const shown = plots.slice(0, Math.max(1, Math.floor(height / SHARED_PLOT_HEIGHT)));
  if (height < MIN_PLOT_HEIGHT || shown.length === 0) return null;
  const each = Math.floor(height / shown.length);
  return (
    <Box flexDirection="column" marginTop={shown.length * plotHeight(each) < height ? 1 : 0}>
      {shown.map((series) => (
        <DevicePlot key={series.name} device={device} series={series} width={width} height={each} />
      ))}
    </Box>
  );
}
