import type { Ui } from '../../../src/devices/kmc/controls.js';
import type { Telemetry } from '../../../src/devices/kmc/schema.js';
import { figure } from '../../kit/format.js';
import { span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { KmcBody } from './body.js';

export const kmcPanel: Panel<Telemetry, Ui> = {
  kind: 'kmc',
  rows: 5,
  Body: KmcBody,
  summary: ({ speedMps, direct, battery }) => [
    span(
      direct ?? `${figure(speedMps, 5, 2).trim()} m/s`,
      direct || Math.abs(speedMps ?? 0) >= 0.01 ? 'moving' : 'plain',
    ),
    span(`  ${figure(battery?.volts, 4, 1)} V`),
    ...(battery?.staleS ? [span(' '), span(`stale ${battery.staleS} s`, 'warning')] : []),
  ],
  status: ({ rateHz }) => `${rateHz} Hz`,
  footnote: ({ otherReply, commandTimeoutMs }, ui, focused) =>
    otherReply ??
    (focused
      ? `spin setting ${ui.erpm} erpm; timeout ${commandTimeoutMs} ms`
      : 'set is commanded, the rest measured'),
  legend: {
    set: 'the commanded speed',
    curve: '1 / turn radius; left is +',
    erpm: "electrical rpm: rpm times the motor's pole pairs",
    spin: 'turning one motor by itself',
    timeout: 'how long a command lasts',
    Hz: 'commands sent each second',
  },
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
