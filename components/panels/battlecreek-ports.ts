import { indexes } from '../../src/base/range.js';
import { BANKS, portOf, type Ui } from '../../src/devices/battlecreek/controls.js';
import type { Telemetry } from '../../src/devices/battlecreek/schema.js';
import { around } from '../widgets/frame.js';
import { plain, quiet, strong } from '../widgets/style.js';
import type { Drawing } from './panel.js';

const PER_ROW = 4;

/** Servos, analog inputs and digital ports, with a cursor. */
export const portsPage = {
  draw({ telemetry, ui, height }: Drawing<Telemetry, Ui>): string[] {
    const { servos, analog, pullups, digital, outputs } = telemetry;
    const banks = {
      servos: { title: 'Servos', cells: servos.map(String) },
      analog: {
        title: 'Analog (↑ pull-up on)',
        cells: analog.map((value, port) => `${value}${pullups[port] ? '↑' : ''}`),
      },
      digital: {
        title: 'Digital',
        cells: digital.map(
          (high, port) =>
            `${outputs[port] ? 'out' : 'in'} ${telemetry.unknownLevels?.includes(port) ? '?' : Number(high)}`,
        ),
      },
    };
    const rows = BANKS.flatMap((name, bank) => {
      const { title, cells } = banks[name];
      const shown = cells.map((text, port) => {
        const here = bank === ui.bank && port === portOf(telemetry, ui);
        return (here ? strong : plain)(`${here ? '›' : ' '}${port}:${text}`.padEnd(9));
      });
      const lines = indexes(Math.ceil(cells.length / PER_ROW));
      return [
        quiet(title),
        ...lines.map((line) => shown.slice(line * PER_ROW, (line + 1) * PER_ROW).join('')),
      ];
    });
    return around(
      rows,
      rows.findIndex((row) => row.includes('›')),
      height,
    );
  },
};
