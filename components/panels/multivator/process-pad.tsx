import type { ReactNode } from 'react';
import type { Ui } from '../../../src/devices/multivator/controls.js';
import {
  CORN_BETWEEN_ROWS,
  LANES,
  line,
  plantBit,
  PLANTS,
} from '../../../src/devices/multivator/protocol.js';
import { useUi } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import { type Column, Table } from '../../kit/table.js';
import { span, type Span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';

const COLUMNS: readonly Column[] = [
  { width: 9, align: 'left' },
  ...['till', 'spray', 'till', 'spray', 'till'].map((title): Column => ({
    title,
    width: title.length,
    align: 'left',
  })),
];
const TOOLS = ['', ' 0', ' 0-3', ' 1', ' 4-7', ' 2'].map((text) => span(text, 'quiet'));

/** Which plants are in which lane, and the command that says so. */
export function ProcessPad({ device }: PanelProps): ReactNode {
  const ui = useUi<Ui>(device);
  const cell = (lane: number, plant: number): Span => {
    const bit = plantBit(lane, plant);
    const sign = bit & CORN_BETWEEN_ROWS ? ' ' : ui.digits & bit ? '●' : '○';
    return lane === ui.lane && plant === ui.plant ? span(`[${sign}]`, 'strong') : span(` ${sign} `);
  };
  const rows = PLANTS.map((name, plant) => [name, ...LANES.map((_, lane) => cell(lane, plant))]);
  return (
    <>
      <Table columns={COLUMNS} rows={[TOOLS, ...rows]} />
      <Label>
        Will send: <Label tone="strong">{line.process(ui.digits)}</Label>
      </Label>
    </>
  );
}
