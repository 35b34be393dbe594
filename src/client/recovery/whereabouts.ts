/**
 * Where a controller runs. A socket may be forwarded from another computer or a container, and the pid that
 * the controller gives is then some other process's here.
 */
import { bootId } from '../../base/boot-clock.js';
import { birthOf } from '../../base/processes.js';
import type { Client } from '../client.js';
import { listensOn } from '../protocol/sockets.js';

/** Only with `here` may its pid be signalled. With `elsewhere`, its devices' addresses mean nothing here either. */
export type Whereabouts = 'here' | 'elsewhere' | 'unknown';

/** Ask on attaching, since a logout can remove the socket. The answer holds while the connection is open. */
export function whereaboutsOf({ welcome: { pid, birth }, socketPath }: Client): Whereabouts {
  // A sandbox may hide the boot's id from either side.
  if (!birth?.boot || !bootId())
    return socketPath !== undefined && listensOn(pid, socketPath) ? 'here' : 'unknown';
  if (birth.boot !== bootId()) return 'elsewhere';
  return birth.ticks === birthOf(pid)?.ticks ? 'here' : 'unknown';
}
