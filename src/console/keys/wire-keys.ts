import type { Binding } from '../../config/bind-keys.js';
import type { JudgedKey } from '../../safety/hand.js';
import type { Wire } from '../view/view.js';
import { type KeyContext, emptyWire, setAside } from './key-context.js';

/** What a key does in the wire view. */
export function useWireKey(context: KeyContext, key: JudgedKey, { name }: Binding, wire: Wire): void {
  const { workspace, complaints } = context;
  if (name === 'wire_older' || name === 'wire_newer')
    return workspace.scrollWire(name === 'wire_older' ? -1 : 1);
  if (complaints.objects(key, 'request')) return;
  if (name === 'wire_pause') workspace.aside = { ...wire, paused: !wire.paused, back: 0 };
  else setAside(context, emptyWire(!wire.hideRoutine));
}
