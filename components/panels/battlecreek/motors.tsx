import { memo, type ReactNode } from 'react';
import type { Ui } from '../../../src/devices/battlecreek/controls.js';
import type { Telemetry } from '../../../src/devices/battlecreek/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { type Column, Table } from '../../kit/table.js';
import { span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';
import { activity, runs } from './motor-text.js';

/** A column for each motor port. L and R mark the wheels, and the cursor the motor that the keys act on. */
export const Motors = memo(function Motors({ device, focused }: PanelProps): ReactNode {
  const { motor: cursor } = useUi<Ui>(device);
  const rows = useTelemetry(device, ({ motors, leftMotor, rightMotor }: Telemetry) => {
    const wheel = (port: number): string => (port === leftMotor ? ' L' : port === rightMotor ? ' R' : '');
    return [
      ['motor', ...motors.map((_, port) => `${focused && cursor === port ? '›' : ''}${port}${wheel(port)}`)],
      ['mode', ...motors.map((motor) => span(activity(motor), runs(motor) ? 'moving' : 'plain'))],
      ['ticks', ...motors.map(({ position }) => figure(position, 7))],
    ];
  });
  const columns = rows[0]!.map((_, index): Column =>
    index === 0 ? { width: 6, align: 'left' } : { width: 7 },
  );
  return <Table columns={columns} rows={rows} gap={0} />;
});
