import type { ReactNode } from 'react';
import { panelOf } from '../panels/index.js';
import { inverse, plain, spread } from '../widgets/style.js';
import { type DeviceProps, faded, forDevice, isAbsent, nameOf, statusOf, troubleOf } from './device-state.js';
import { Tile } from './tile.js';

/** A device in one row. What is wrong with it comes before its values. */
export function DeviceSummary({ id, area }: DeviceProps): ReactNode {
  const draw = forDevice(id, (device, view) => {
    const nameWidth = Math.max(...view.snapshot.devices.map((other) => nameOf(other, view).length));
    const name = (view.focus === id ? inverse : plain)(` ${nameOf(device, view).padEnd(nameWidth)} `);
    const values = isAbsent(device)
      ? [device.reason]
      : faded([panelOf(id).summary(device.telemetry)], device, view);
    const trouble = troubleOf(device, view);
    const text = [...(trouble ? [trouble] : []), ...values].join('  ');
    return [spread(`${name} ${text}`, ` ${statusOf(device, view)} `, area.width)];
  });
  return <Tile area={area} draw={draw} />;
}
