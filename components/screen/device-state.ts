/** What is said of any device, whatever its kind: its name, its link, its stops and its alarms. */
import type { DeviceView, View } from '../../src/console/view/view.js';
import type { Size } from '../kit/size.js';
import { span, type Span } from '../kit/tones.js';
import { identify } from '../panels/index.js';

export interface DeviceProps extends Size {
  /** The device's id. */
  readonly device: string;
}

/** Its focus key and its title, which is cut to stay within `most`. Among real devices, a simulated one says so. */
export function nameOf({ id, simulated }: DeviceView, { snapshot }: View, most = Infinity): string {
  const { key, title } = identify(snapshot, id);
  const mark = simulated && snapshot.devices.some((device) => !device.simulated) ? ' SIM' : '';
  const room = most - mark.length;
  const whole = `${key || ' '} ${title}`;
  if (whole.length <= room) return whole + mark;
  // The kind goes first.
  const name = `${key || ' '} ${id}`;
  return (name.length <= room ? name : `${name.slice(0, room - 1)}…`) + mark;
}

/** Whether it has no values to show. */
export function isAbsent({ link }: DeviceView): boolean {
  return link === 'offline' || link === 'waiting';
}

function staleSeconds({ id, staleS, telemetry }: DeviceView, { outage, snapshot }: View): number | null {
  if (outage) return outage.ageS + (staleS ?? 0);
  return staleS ?? identify(snapshot, id).panel.staleS?.(telemetry) ?? null;
}

/** Whether its values are out of date, and so lose their colours. */
export function isFaded(device: DeviceView, view: View): boolean {
  return device.link !== 'live' || staleSeconds(device, view) !== null;
}

/** The state of its link. */
export function statusOf(device: DeviceView, view: View): Span[] {
  const bad = device.malformed > 0 ? `${device.malformed} bad ` : '';
  if (isAbsent(device)) return [span(`${bad}○ ${device.link}`, 'danger')];
  const staleS = staleSeconds(device, view);
  if (staleS !== null) return [span(`${bad}◌ stale ${staleS} s`, 'warning')];
  const status = span(identify(view.snapshot, device.id).panel.status(device.telemetry));
  return bad ? [span(bad, 'warning'), status] : [status];
}

/** The most urgent thing that is wrong with it, if anything is. */
export function troubleOf({ link, reason, stop, alarms }: DeviceView, { snapshot }: View): Span | undefined {
  const name = stop?.kind === 'estop' ? 'e-stop' : 'stop';
  if (stop?.delivery === 'undelivered') return span(`${name} NOT DELIVERED`, 'danger');
  if (stop && snapshot.mode === 'estop') return span(`${name} ${stop.delivery}`);
  if (link === 'stale') return span(reason, 'warning');
  return link === 'live' && alarms[0] ? span(`ALARM ${alarms[0]}`, 'danger') : undefined;
}
