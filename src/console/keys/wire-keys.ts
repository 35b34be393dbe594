import type { Binding } from '../../config/key-table.js';
import type { JudgedKey } from '../../safety/hand.js';
import type { Wire } from '../view/view.js';
import { type Desk, emptyWire, setAside } from './desk.js';

/** What a key does in the wire view. */
export function useWireKey(desk: Desk, key: JudgedKey, { name }: Binding, wire: Wire): void {
  const { workspace, complaints } = desk;
  if (name === 'wire_older' || name === 'wire_newer')
    return workspace.scrollWire(name === 'wire_older' ? -1 : 1);
  if (complaints.objects(key, 'request')) return;
  if (name === 'wire_pause') workspace.aside = { ...wire, paused: !wire.paused, back: 0 };
  else setAside(desk, emptyWire(!wire.hideRoutine));
}
