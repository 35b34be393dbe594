import type { Ui } from '../../src/devices/multivator/controls.js';
import { CORN_BETWEEN_ROWS, LANES, line, plantBit, PLANTS } from '../../src/devices/multivator/protocol.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import { quiet, strong } from '../widgets/style.js';
import type { Drawing } from './panel.js';

const GAPS = ['  ', '   ', '  ', '   ', ''];

/** Which plants are in which lane, and the command that says so. */
export const processPad = {
  draw({ ui }: Drawing<Telemetry, Ui>): string[] {
    const cell = (lane: number, plant: number): string => {
      const bit = plantBit(lane, plant);
      const sign = bit & CORN_BETWEEN_ROWS ? ' ' : ui.digits & bit ? '●' : '○';
      return `${lane === ui.lane && plant === ui.plant ? strong(`[${sign}]`) : ` ${sign} `}${GAPS[lane]}`;
    };
    return [
      quiet('          till spray till spray till'),
      quiet('           0    0-3   1    4-7   2'),
      ...PLANTS.map((name, plant) => name.padEnd(10) + LANES.map((_, lane) => cell(lane, plant)).join('')),
      `Will send: ${strong(line.process(ui.digits))}`,
    ];
  },
};
