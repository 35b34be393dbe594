/** What goes into `Hand`, and what comes out. */
import type { DisarmReason } from './causes.js';
import type { Again, Key } from './keyboard.js';
import type { PadEvent } from './pad.js';
import type { PingTag } from './pings.js';

export type HandEvent =
  | Key
  | PadEvent
  /** The terminal sends an `answer` to a ping, and a distant controller a `pong`. */
  | { readonly type: 'answer' | 'pong'; readonly tag: PingTag }
  /** `relayed`: a program in between, such as tmux, answers the pings. */
  | { readonly type: 'focus' | 'blur' | 'paste' | 'relayed' | 'pad-lost' };

/**
 * Why a key may not be what the operator means now.
 * - `late`: the link held it up.
 * - `bunch`: it came with others, on a link that cannot be measured.
 * - `slow`: the round trip is over the limit.
 * - `wheel`: it is the mouse wheel, sent as an arrow key.
 * - `outage`: the controller was frozen or gone.
 * - `ignored`: the console was not taking keys, as before its first frame.
 */
export type Doubt = 'late' | 'bunch' | 'slow' | 'wheel' | 'outage' | 'ignored';

export interface JudgedKey extends Key {
  readonly again: Again;
  readonly doubt: Doubt | undefined;
  /** For a key that moves things while held: it may start motion, it continues a hold, or it does neither. */
  readonly grip: 'may-start' | 'holding' | 'barred';
}

export type Judged =
  | JudgedKey
  | { readonly type: 'pad-enable'; readonly doubt: Doubt | undefined }
  | { readonly type: 'pad-estop' };

export interface Duties {
  /** The tag of the ping to send to each, if one is due. The controller's is the time. */
  readonly pingTerminal: PingTag | undefined;
  readonly pingController: PingTag | undefined;
  readonly disarm: DisarmReason | undefined;
}
