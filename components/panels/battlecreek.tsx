import { Text } from 'ink';
import type { ReactNode } from 'react';
import { heldCommand, type Ui } from '../../src/devices/battlecreek/controls.js';
import type { Telemetry } from '../../src/devices/battlecreek/schema.js';
import { figure } from '../widgets/format.js';
import { Line } from '../widgets/line.js';
import { Ports } from './battlecreek-ports.js';
import type { BodyProps, Panel } from './panel.js';

function activity({ mode, power, velocity }: Telemetry['motors'][number]): string {
  if (mode === 'off') return 'off';
  if (mode === 'power') return `pw${figure(power, 5).trim()}`;
  return mode === 'velocity' && velocity !== null ? `v${figure(velocity, 5).trim()}` : mode.slice(0, 3);
}

function Body({ telemetry, ui, focused }: BodyProps<Telemetry, Ui>): ReactNode {
  const { motors, leftMotor, rightMotor, servos, analog, digital, outputs, staleS } = telemetry;
  const row = (name: string, part: keyof typeof staleS, known: boolean, content: ReactNode): ReactNode => (
    <Line dimColor={staleS[part] !== null}>
      {name}
      {staleS[part] !== null && <Text color="yellow">{` stale ${staleS[part]} s`}</Text>}
      {known ? content : ' unknown'}
    </Line>
  );
  const heading = (port: number): string =>
    `${focused && ui.motor === port ? '›' : ''}${port}${port === leftMotor ? ' L' : port === rightMotor ? ' R' : ''}`;
  return (
    <>
      <Line
        dimColor={!focused}
      >{`motor ${motors.map((_, port) => heading(port).padStart(7)).join('')}`}</Line>
      <Line>{`mode  ${motors.map((motor) => activity(motor).padStart(7)).join('')}`}</Line>
      <Line>{`ticks ${motors.map(({ position }) => ` ${figure(position, 6)}`).join('')}`}</Line>
      {row('servo ', 'servos', servos.length > 0, servos.map((value) => figure(value, 7)).join(''))}
      {row(
        'analog',
        'analog',
        analog.length > 0,
        analog.map((value) => figure(value, analog.length > 4 ? 5 : 7)).join(''),
      )}
      {row(
        'digital',
        'digital',
        digital.length > 0,
        digital
          .map((high, port) => `${port % 4 === 0 ? ' ' : ''}${(outputs[port] ? 'LH' : '01')[Number(high)]}`)
          .join(''),
      )}
    </>
  );
}

export const battlecreekPanel: Panel<Telemetry, Ui> = {
  id: 'battlecreek',
  rows: 6,
  plotted: 'highest motor power',
  pages: { Ports },
  Body,
  status: ({ dialect, batteryV }) => `${dialect}${batteryV === null ? '' : ` ${batteryV.toFixed(1)} V`}`,
  footnote: (_, ui, focused) =>
    focused ? `no watchdog; run: ${heldCommand(ui)}` : 'no watchdog on this device',
};
