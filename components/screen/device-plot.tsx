import { type ReactNode, useMemo } from 'react';
import { NO_PAST } from '../../src/console/view/history.js';
import { useDevice } from '../hooks.js';
import { Plot } from '../kit/plot.js';
import { levelled, type Series } from '../kit/series.js';
import type { DeviceProps } from './device-state.js';

/** One series of a device's history. Where nothing has been measured, the line is what was commanded. */
export function DevicePlot({
  device,
  series,
  width,
  height,
}: DeviceProps & { readonly series: Series }): ReactNode {
  const unmeasured = useDevice(device, ({ telemetry }, { history }) => {
    const lacks = (sample: unknown): boolean => sample === undefined || series.measured?.(sample) === null;
    return !!series.commanded && lacks(telemetry) && (history[device] ?? NO_PAST).samples.every(lacks);
  });
  const shown = useMemo(() => {
    const copy = { ...series };
    if (unmeasured) delete copy.measured;
    return copy;
  }, [series, unmeasured]);
  const levels = useDevice(device, ({ telemetry }, { history }) =>
    levelled(shown, (history[device] ?? NO_PAST).samples, telemetry, { width, height }),
  );
  return <Plot series={shown} levels={levels} />;
}
