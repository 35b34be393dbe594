import type { Ui } from '../../../src/devices/board/controls.js';
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { BoardBody } from './body.js';
import { rowsOf } from './rows.js';

const extrasOn = ({ extras }: Telemetry): string[] => extras.flatMap(({ name, on }) => (on ? name : []));

const percent = (mps: number | null, { fullSpeedMps }: Telemetry): number | null =>
  mps === null ? null : (100 * mps) / (fullSpeedMps ?? 1);

export const boardPanel: Panel<Telemetry, Ui> = {
  kind: 'board',
  rows: 6,
  rowsAt: rowsOf,
  Body: BoardBody,
  summary(telemetry) {
    const { outputs, watchdogMs } = telemetry;
    const sent = outputs.map(({ name, value }) => `${name} ${value}`).join('  ');
    return [
      outputs.some(({ share }) => share !== 0)
        ? span(`commanded ${sent}`, 'moving')
        : span('commanded to stop'),
      ...extrasOn(telemetry).map((name) => span(`  ${name} on`, 'moving')),
      ...(watchdogMs === 0 ? [span('  '), span('no watchdog', 'warning')] : []),
    ];
  },
  status: ({ voice }) => (voice === 'mute' ? 'port open' : 'answers'),
  footnote: ({ profile }) => profile,
  legend: {
    'left +64': 'a number in the drive command',
    set: 'the speed and turn that those should give',
    wheels: 'those that the board reports',
    mute: 'it never answers, so it may not be there',
    watchdog: "the board's own timeout",
  },
  plots: [
    {
      name: 'speed',
      unit: '% of full',
      fullScale: () => 100,
      commanded: (telemetry) => percent(telemetry.commandedMps, telemetry),
      measured: (telemetry) => percent(telemetry.measuredMps, telemetry),
    },
  ],
  active: extrasOn,
  batteryV: ({ readings }) =>
    readings.find(({ name, unit, staleS }) => name === 'battery' && unit === 'V' && !staleS)?.value ?? null,
};
