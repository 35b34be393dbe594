import type { ReactNode } from 'react';
import { indexes } from '../../../src/base/range.js';
import { BANKS, portOf, type Ui } from '../../../src/devices/battlecreek/controls.js';
import type { Telemetry } from '../../../src/devices/battlecreek/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import { around } from '../../kit/size.js';
import { type Column, Table } from '../../kit/table.js';
import { span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';

const PER_ROW = 4;
const COLUMNS = indexes(PER_ROW).map((): Column => ({ width: 9, align: 'left' }));
const TITLES = { servos: 'Servos', analog: 'Analog (↑ pull-up on)', digital: 'Digital' };

function valuesOf(telemetry: Telemetry): Record<keyof typeof TITLES, string[]> {
  const { servos, analog, pullups, digital, outputs, unknownLevels } = telemetry;
  return {
    servos: servos.map(String),
    analog: analog.map((value, port) => `${value}${pullups[port] ? '↑' : ''}`),
    digital: digital.map(
      (high, port) => `${outputs[port] ? 'out' : 'in'} ${unknownLevels?.includes(port) ? '?' : Number(high)}`,
    ),
  };
}

/** Servos, analog inputs and digital ports, with a cursor. */
export function PortsPage({ device, height }: PanelProps): ReactNode {
  const ui = useUi<Ui>(device);
  const values = useTelemetry(device, valuesOf);
  const cursor = useTelemetry(device, (telemetry: Telemetry) => portOf(telemetry, ui));
  let cursorRow = 0;
  const rows: ReactNode[] = [];
  BANKS.forEach((name, bank) => {
    const cells = values[name].map((text, port) =>
      bank === ui.bank && port === cursor ? span(`›${port}:${text}`, 'strong') : span(` ${port}:${text}`),
    );
    rows.push(
      <Label key={name} tone="quiet">
        {TITLES[name]}
      </Label>,
    );
    if (bank === ui.bank) cursorRow = rows.length + Math.floor(cursor / PER_ROW);
    for (let first = 0; first < cells.length; first += PER_ROW)
      rows.push(
        <Table
          key={`${name} ${first}`}
          columns={COLUMNS}
          gap={0}
          rows={[cells.slice(first, first + PER_ROW)]}
        />,
      );
  });
  if (rows.length <= height || height < 2 || cursorRow === rows.length - 1)
    return around(rows, cursorRow, height);
  return (
    <>
      {around(rows, cursorRow, height - 1)}
      <Label tone="quiet">▼ more ports</Label>
    </>
  );
}
