/** What the board's readings say, and how many rows its panel then takes. */
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { figure } from '../../kit/format.js';

export const GAP = 2;

interface Shown {
  readonly label: string;
  readonly value: string;
  readonly staleS?: number | null;
}

const motion = (mps: number, radps: number | null): string =>
  `${figure(mps, 5, 2)} m/s ${figure(radps, 5, 2)} rad/s`;

export function shownOf(telemetry: Telemetry): Shown[] {
  const { fullSpeedMps, commandedMps, commandedRadps, measuredMps, measuredRadps, steered, readings } =
    telemetry;
  const measured =
    measuredMps !== null &&
    (steered ? `${figure(measuredMps, 5, 2)} m/s` : motion(measuredMps, measuredRadps));
  return [
    ...(fullSpeedMps === null ? [] : [{ label: 'set   ', value: motion(commandedMps, commandedRadps) }]),
    ...(measured ? [{ label: 'wheels', value: measured }] : []),
    ...readings.map(({ name, value, unit, staleS }) => {
      const places =
        unit === 'V' || unit === 'A'
          ? 1
          : unit === '°C' || (Number.isInteger(value) && unit[0] !== 'm')
            ? 0
            : 2;
      const digits = figure(value, 12, places).trim().padStart(4);
      return { label: name.replaceAll('_', ' '), value: `${digits} ${unit}`.trimEnd(), staleS };
    }),
  ];
}

/** As flexbox wraps them. */
function wrappedRows(lengths: readonly number[], width: number): number {
  let [rows, used] = [0, Infinity];
  for (const length of lengths)
    [rows, used] = used + GAP + length > width ? [rows + 1, length] : [rows, used + GAP + length];
  return rows;
}

export function rowsOf(telemetry: Telemetry, width: number): number {
  const { outputs, voice, extras } = telemetry;
  const readings = shownOf(telemetry).map(
    ({ label, value, staleS }) => `${label} ${value}${staleS ? ` stale ${staleS} s` : ''}`.length,
  );
  const switches = extras.map(({ name }) => ` ${name} off`.length);
  return (
    outputs.length + (voice === 'mute' ? 2 : 1) + wrappedRows(switches, width) + wrappedRows(readings, width)
  );
}
