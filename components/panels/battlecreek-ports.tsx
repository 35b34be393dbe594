import type { ReactNode } from 'react';
import { BANKS, portOf, type Ui } from '../../src/devices/battlecreek/controls.js';
import type { Telemetry } from '../../src/devices/battlecreek/schema.js';
import { indexes } from '../../src/base/range.js';
import { Line } from '../widgets/line.js';
import type { BodyProps } from './panel.js';

const PER_ROW = 4;

/** Servos, analog inputs and digital ports, with a cursor. */
export function Ports({ telemetry, ui }: BodyProps<Telemetry, Ui>): ReactNode {
  const { servos, analog, pullups, digital, outputs } = telemetry;
  const banks = {
    servos: { title: 'Servos', cells: servos.map(String) },
    analog: {
      title: 'Analog (↑ pull-up on)',
      cells: analog.map((value, port) => `${value}${pullups[port] ? '↑' : ''}`),
    },
    digital: {
      title: 'Digital',
      cells: digital.map((high, port) => `${outputs[port] ? 'out' : 'in'} ${Number(high)}`),
    },
  };
  return BANKS.flatMap((name, bank) => {
    const { title, cells } = banks[name];
    const cell = (port: number): string =>
      `${bank === ui.bank && port === portOf(telemetry, ui) ? '›' : ' '}${port}:${cells[port]}`.padEnd(9);
    const rows = indexes(Math.ceil(cells.length / PER_ROW)).map((row) =>
      indexes(cells.length).slice(row * PER_ROW, (row + 1) * PER_ROW),
    );
    return [
      <Line key={name} dimColor>
        {title}
      </Line>,
      ...rows.map((ports) => <Line key={`${name} ${ports[0]}`}>{ports.map(cell).join('')}</Line>),
    ];
  });
}
