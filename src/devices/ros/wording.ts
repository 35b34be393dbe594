/** The robot's readings in words, for the panel and for `send`. Each is null until it has been heard. */
import type { Telemetry } from './schema.js';

function figure(value: number | null, places: number, unit: string): string {
  return `${value?.toFixed(places) ?? '?'}${unit}`;
}

export function poseText({ xM, yM, headingDeg }: NonNullable<Telemetry['odometry']>): string {
  return `x ${figure(xM, 2, ' m')}  y ${figure(yM, 2, ' m')}  heading ${figure(headingDeg, 0, '°')}`;
}

export const readingText = {
  odometry: ({ odometry }: Telemetry): string | null =>
    odometry &&
    `${figure(odometry.mps, 2, ' m/s')}  ${figure(odometry.radps, 2, ' rad/s')}  ${poseText(odometry)}`,
  battery: ({ battery }: Telemetry): string | null =>
    battery && `${figure(battery.volts, 1, ' V')}  ${figure(battery.percent, 0, '%')}`,
  diagnostics({ diagnostics }: Telemetry): string | null {
    if (!diagnostics) return null;
    const { ok, notOk, worst } = diagnostics;
    if (!worst) return `${ok} ok`;
    return `${ok} ok, ${notOk} not; ${worst.level.toUpperCase()} ${worst.name}: ${worst.message}`;
  },
};
