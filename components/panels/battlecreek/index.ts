import { heldCommand, type Ui } from '../../../src/devices/battlecreek/controls.js';
import { MAX_POWER } from '../../../src/devices/battlecreek/protocol.js';
import type { Telemetry } from '../../../src/devices/battlecreek/schema.js';
import type { Series } from '../../kit/series.js';
import { span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { BattlecreekBody } from './body.js';
import { activity, runs } from './motor-text.js';
import { PortsPage } from './ports-page.js';

function reportedShare({ motors }: Telemetry, port: number): number | null {
  const motor = motors[port];
  if (motor?.mode === 'off') return 0;
  return motor?.mode === 'power' && motor.power !== null ? (100 * motor.power) / MAX_POWER : null;
}

const wheelPlot = (side: 'left' | 'right'): Series<Telemetry> => ({
  name: side,
  unit: '% power',
  fullScale: () => 100,
  measured: (telemetry) => reportedShare(telemetry, telemetry[`${side}Motor`]),
  measuredAs: 'reported',
});

export const battlecreekPanel: Panel<Telemetry, Ui> = {
  kind: 'battlecreek',
  rows: 6,
  Body: BattlecreekBody,
  summary({ motors, batteryV }) {
    const running = motors.flatMap((motor, port) => (runs(motor) ? [`${port}:${activity(motor)}`] : []));
    const battery = batteryV === null ? '' : `  ${batteryV.toFixed(1)} V`;
    return [
      running.length > 0 ? span(`motors ${running.join(' ')}`, 'moving') : span('motors off'),
      span(battery),
    ];
  },
  status: ({ dialect }) => dialect ?? 'connected',
  footnote: (_, ui, focused) =>
    focused ? `no watchdog; run setting: ${heldCommand(ui)}` : 'no watchdog on this device',
  legend: {
    'L R': 'the motors that are the wheels',
    pw400: 'a power, of 1000',
    v400: 'a speed, in ticks a second',
    ticks: 'how far a motor has turned',
    '01 LH': 'inputs, and outputs, that are low or high',
  },
  plots: [wheelPlot('left'), wheelPlot('right')],
  pages: { Ports: PortsPage },
  active: ({ motors, leftMotor, rightMotor, raised }) => [
    // Wheels under power are the vehicle's travel.
    ...motors.flatMap((motor, port) =>
      runs(motor) && !(motor.mode === 'power' && [leftMotor, rightMotor].includes(port))
        ? [`motor ${port}`]
        : [],
    ),
    ...(raised.length > 0 ? [`digital ${raised.join(',')}`] : []),
  ],
  batteryV: ({ batteryV }) => batteryV,
};
