/** What is said of any device, whatever its kind: its name, its link, its stops and its alarms. */
import type { DeviceView, View } from '../../src/console/view/view.js';
import { titleOf } from '../../src/devices/index.js';
import { panelOf, PANELS } from '../panels/index.js';
import type { Drawing } from '../panels/panel.js';
import type { Size } from '../widgets/frame.js';
import { danger, quiet, unstyled, warning } from '../widgets/style.js';
import type { Area } from './tile.js';

export interface DeviceProps {
  readonly id: string;
  readonly area: Area;
}

/** Draws a device's tile. One that has just left the view has no rows until the layout follows. */
export function forDevice(
  id: string,
  draw: (device: DeviceView, view: View) => string[],
): (view: View) => string[] {
  return (view) => {
    const device = view.snapshot.devices.find((candidate) => candidate.id === id);
    return device ? draw(device, view) : [];
  };
}

export function nameOf({ id, simulated }: DeviceView, { snapshot }: View): string {
  const someReal = snapshot.devices.some((device) => !device.simulated);
  return `${PANELS.indexOf(panelOf(id)) + 1} ${titleOf(id)}${simulated && someReal ? ' SIM' : ''}`;
}

export function isAbsent({ link }: DeviceView): boolean {
  return link === 'offline' || link === 'waiting';
}

export function staleSeconds({ id, staleS, telemetry }: DeviceView, { outage }: View): number | null {
  return outage ? outage.ageS + (staleS ?? 0) : (staleS ?? panelOf(id).staleS?.(telemetry) ?? null);
}

/** Values that are out of date lose their colours. */
export function faded(rows: string[], device: DeviceView, view: View): string[] {
  return device.link === 'live' && staleSeconds(device, view) === null
    ? rows
    : rows.map((row) => quiet(unstyled(row)));
}

export function statusOf(device: DeviceView, view: View): string {
  const bad = device.malformed > 0 ? `${device.malformed} bad ` : '';
  if (isAbsent(device)) return danger(`${bad}○ ${device.link}`);
  const staleS = staleSeconds(device, view);
  if (staleS !== null) return warning(`${bad}◌ stale ${staleS} s`);
  return warning(bad) + panelOf(device.id).status(device.telemetry);
}

/** The most urgent thing that is wrong with it, if anything is. */
export function troubleOf(
  { link, reason, stop, alarms }: DeviceView,
  { snapshot }: View,
): string | undefined {
  const name = stop?.kind === 'estop' ? 'e-stop' : 'stop';
  if (stop?.delivery === 'undelivered') return danger(`${name} NOT DELIVERED`);
  if (stop && snapshot.mode === 'estop') return `${name} ${stop.delivery}`;
  if (link === 'stale') return warning(reason);
  return link === 'live' && alarms[0] ? danger(`ALARM ${alarms[0]}`) : undefined;
}

export function drawingOf({ id, telemetry }: DeviceView, view: View, size: Size): Drawing {
  return { telemetry, ui: view.ui[id] ?? {}, focused: view.focus === id, ...size };
}
