import type { Ui } from '../../src/devices/kmc/controls.js';
import type { Telemetry } from '../../src/devices/kmc/schema.js';
import { figure } from '../widgets/format.js';
import { danger, moving, plain, quiet, warning } from '../widgets/style.js';
import type { Drawing, Panel } from './panel.js';

function motorRow({ telemetry, ui, width, focused }: Drawing<Telemetry, Ui>, side: number): string {
  const { id, state } = telemetry.motors[side]!;
  const values = [
    figure(state?.speedRpm, 7),
    figure(state?.currentA, 6, 1),
    figure(state?.temperatureC, 5),
    width >= 44 ? figure(state?.positionDeg, 7) : '',
  ].join('');
  const name = `${focused && ui.motor === side ? '›' : ' '}${`${id} ${side === 0 ? 'left' : 'right'}`.padEnd(7)}`;
  if (state?.staleS) return `${name}${quiet(values)} ${warning(`stale ${state.staleS} s`)}`;
  return `${name}${values}  ${!state ? '–' : state.errorBits ? danger(`0x${state.errorBits.toString(16)}`) : 'none'}`;
}

function batteryOf({ battery }: Telemetry): string {
  return `${figure(battery?.volts, 4, 1)} V${battery?.staleS ? ` ${warning(`stale ${battery.staleS} s`)}` : ''}`;
}

function body(drawing: Drawing<Telemetry, Ui>): string[] {
  const { telemetry, width } = drawing;
  const { commandedMps, commandedCurvature, direct, speedMps } = telemetry;
  return [
    direct
      ? `set   ${moving(direct)}`
      : `set   ${figure(commandedMps, 5, 2)} m/s  curve ${figure(commandedCurvature, 5, 2, true)} /m`,
    `speed ${figure(speedMps, 5, 2)} m/s  battery ${batteryOf(telemetry)}`,
    quiet(` motor      rpm     A   °C${width >= 44 ? '  angle' : ''}  error`),
    motorRow(drawing, 0),
    motorRow(drawing, 1),
  ];
}

export const kmcPanel: Panel<Telemetry, Ui> = {
  id: 'kmc',
  rows: 5,
  body,
  summary(telemetry) {
    const { speedMps, direct } = telemetry;
    const pen = direct || Math.abs(speedMps ?? 0) >= 0.01 ? moving : plain;
    return `${pen(direct ?? `${figure(speedMps, 5, 2).trim()} m/s`)}  ${batteryOf(telemetry)}`;
  },
  status: ({ rateHz }) => `${rateHz} Hz`,
  footnote: ({ otherReply, commandTimeoutMs }, ui, focused) =>
    otherReply ??
    (focused
      ? `spins at ${ui.erpm} erpm; timeout ${commandTimeoutMs} ms`
      : 'set is commanded, the rest measured'),
  plots: [
    {
      name: 'speed',
      unit: 'm/s',
      fullScale: ({ maxSpeedMps }) => maxSpeedMps,
      commanded: ({ commandedMps, direct }) => (direct ? null : commandedMps),
      measured: ({ speedMps }) => speedMps,
    },
    {
      name: 'turn to the left',
      unit: 'rad/s',
      fullScale: ({ maxSpeedMps }) => maxSpeedMps,
      commanded: ({ commandedMps, commandedCurvature }) => commandedMps * commandedCurvature,
    },
  ],
  active: ({ direct }) => (direct ? [`KMC ${direct}`] : []),
  batteryV: ({ battery }) => (battery && !battery.staleS ? battery.volts : null),
};
