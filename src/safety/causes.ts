/** The reasons for stops, refusals and changes of mode, as values. src/client/wording.ts turns each into a sentence. */

/** Why a console disarms. `operator` is the disarm key. */
export const DISARM_REASONS = ['operator', 'terminal-silent', 'unattended', 'woke'] as const;
export type DisarmReason = (typeof DISARM_REASONS)[number];

/** Why the mode is what it is. `by` names the console, script or program that it came from. */
export type Cause =
  | {
      readonly type: 'start' | 'armed' | 'cleared' | 'console-silent' | DisarmReason;
      readonly by?: string | undefined;
    }
  | { readonly type: 'took-control' | 'left'; readonly name: string }
  | { readonly type: 'device-lost'; readonly device: string; readonly reason: string }
  /** An e-stop that the ledger held from an earlier controller. */
  | { readonly type: 'restored'; readonly text: string; readonly wallMs: number }
  /** Free text from a client, a program or a process that is ending. */
  | { readonly type: 'told'; readonly text: string; readonly by?: string | undefined };

/** Why a request was turned down. */
export const REFUSALS = [
  'not-armed',
  'latched',
  'not-ready',
  'late',
  'not-driven',
  'closing',
  'observing',
  'not-allowed',
  'unwatched',
] as const;
export type Refusal = (typeof REFUSALS)[number];

/** Why the controller ended held motion. */
export const HALTS = ['released', 'replaced', 'refused', 'lapsed', 'interrupted', 'unwatched'] as const;
export type Halt = (typeof HALTS)[number];

/** Why a program may no longer move anything. */
export const REVOCATIONS = ['taken-back', 'unfocused', 'interrupted', 'silent', 'gone'] as const;
export type Revocation = (typeof REVOCATIONS)[number];

/** Why the console ended held motion. */
export const STOPS = [
  // The operator meant it.
  'let-go',
  'stop-key',
  'refocused',
  'dialog',
  'handed-over',
  // It resumes by itself if the key is still held.
  'paused',
  // Each of these needs a fresh press.
  'repeats-ceased',
  'unconfirmed',
  'other-key',
  'unfocused',
  'pasted',
  'terminal-changed',
  'link-silent',
  'link-slow',
  'pad-lost',
  'pad-steady',
  'mode-changed',
  'interrupted',
  'refused',
  'suspended',
] as const;

export interface Stop {
  readonly type: (typeof STOPS)[number];
  /** The key that was held, as the key table names it. There is none for the gamepad. */
  readonly key?: string | undefined;
  /** Who ended it, if that was another console or a script. */
  readonly by?: string | undefined;
}

/** Whether the operator did not ask for this stop, and so must be told of it. */
export function isForced({ type }: Stop): boolean {
  return STOPS.indexOf(type) >= STOPS.indexOf('paused');
}
