import { heldCommand, type Ui } from '../../src/devices/battlecreek/controls.js';
import { MAX_POWER } from '../../src/devices/battlecreek/protocol.js';
import type { Telemetry } from '../../src/devices/battlecreek/schema.js';
import { figure } from '../widgets/format.js';
import type { Plot } from '../widgets/plot.js';
import { moving, quiet, warning } from '../widgets/style.js';
import { portsPage } from './battlecreek-ports.js';
import type { Drawing, Panel } from './panel.js';

type Motor = Telemetry['motors'][number];

function activity({ mode, power, velocity }: Motor): string {
  if (mode === 'off') return 'off';
  if (mode === 'power') return `pw${figure(power, 5).trim()}`;
  return mode === 'velocity' && velocity !== null ? `v${figure(velocity, 5).trim()}` : mode.slice(0, 3);
}

const runs = ({ mode, power }: Motor): boolean => mode !== 'off' && !(mode === 'power' && power === 0);

function body({ telemetry, ui, focused }: Drawing<Telemetry, Ui>): string[] {
  const { motors, leftMotor, rightMotor, servos, analog, digital, outputs, staleS } = telemetry;
  const row = (name: string, part: keyof typeof staleS, cells: string[]): string => {
    const values = cells.join('') || ' unknown';
    return staleS[part] === null
      ? name + values
      : `${name} ${warning(`stale ${staleS[part]} s`)}${quiet(values)}`;
  };
  const heading = (port: number): string =>
    `${focused && ui.motor === port ? '›' : ''}${port}${port === leftMotor ? ' L' : port === rightMotor ? ' R' : ''}`;
  const mode = (motor: Motor): string =>
    runs(motor) ? ` ${moving(activity(motor).padStart(6))}` : activity(motor).padStart(7);
  return [
    `motor ${motors.map((_, port) => heading(port).padStart(7)).join('')}`,
    `mode  ${motors.map(mode).join('')}`,
    `ticks ${motors.map(({ position }) => ` ${figure(position, 6)}`).join('')}`,
    row(
      'servo ',
      'servos',
      servos.map((value) => figure(value, 7)),
    ),
    row(
      'digital',
      'digital',
      digital.map(
        (high, port) =>
          `${port % 4 === 0 ? ' ' : ''}${telemetry.unknownLevels?.includes(port) ? '?' : (outputs[port] ? 'LH' : '01')[Number(high)]}`,
      ),
    ),
    // Analog inputs never stand still, so they are shown only to somebody who is looking.
    ...(focused
      ? [
          row(
            'analog',
            'analog',
            analog.map((value) => figure(value, analog.length > 4 ? 5 : 7)),
          ),
        ]
      : []),
  ];
}

function reportedShare({ motors }: Telemetry, port: number): number | null {
  const motor = motors[port];
  if (motor?.mode === 'off') return 0;
  return motor?.mode === 'power' && motor.power !== null ? (100 * motor.power) / MAX_POWER : null;
}

const wheelPlot = (side: 'left' | 'right'): Plot<Telemetry> => ({
  name: side,
  unit: '% power',
  fullScale: () => 100,
  commanded: () => null,
  measured: (telemetry) => reportedShare(telemetry, telemetry[`${side}Motor`]),
  measuredAs: 'reported',
});

export const battlecreekPanel: Panel<Telemetry, Ui> = {
  id: 'battlecreek',
  rows: 6,
  body,
  summary({ motors, batteryV }) {
    const running = motors.flatMap((motor, port) => (runs(motor) ? [`${port}:${activity(motor)}`] : []));
    const battery = batteryV === null ? '' : `  ${batteryV.toFixed(1)} V`;
    return `${running.length > 0 ? moving(`motors ${running.join(' ')}`) : 'motors off'}${battery}`;
  },
  status: ({ dialect }) => dialect ?? 'connected',
  footnote: (_, ui, focused) =>
    focused ? `no watchdog; run: ${heldCommand(ui)}` : 'no watchdog on this device',
  plots: [wheelPlot('left'), wheelPlot('right')],
  pages: { Ports: portsPage },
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
