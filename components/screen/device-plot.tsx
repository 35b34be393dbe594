import type { ReactNode } from 'react';
import { NO_PAST } from '../../src/console/view/history.js';
import { useDevice } from '../hooks.js';
import { Plot } from '../kit/plot.js';
import { levelled, type Series } from '../kit/series.js';
import type { DeviceProps } from './device-state.js';

/** One series of a device's history. */
export function DevicePlot({
  device,
  series,
  width,
  height,
}: DeviceProps & { readonly series: Series }): ReactNode {
  const levels = useDevice(device, ({ telemetry }, { history }) =>
    levelled(series, (history[device] ?? NO_PAST).samples, telemetry, { width, height }),
  );
  return <Plot series={series} levels={levels} />;
}
