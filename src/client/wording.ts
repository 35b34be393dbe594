/** The one place where causes, refusals and stops become sentences. No code reads them back. */
import { titleOf } from '../devices/index.js';
import type { Cause, Halt, Refusal, Revocation, Stop } from '../safety/causes.js';
import type { Latch } from '../safety/latch.js';
import type { Motion } from '../safety/supervisor.js';

/** Such as 2026-12-21 08:30:05. */
export function localTime(wallMs: number): string {
  const offsetMs = new Date(wallMs).getTimezoneOffset() * 60_000;
  return new Date(wallMs - offsetMs).toISOString().slice(0, 19).replace('T', ' ');
}

export function causeText(cause: Cause): string {
  switch (cause.type) {
    case 'took-control':
      return `${cause.name} took control`;
    case 'left':
      return `${cause.name} left`;
    case 'device-lost':
      return `${titleOf(cause.device)}: ${cause.reason}`;
    case 'restored':
      return `${cause.text}, latched since ${localTime(cause.wallMs)}`;
    case 'told':
      return cause.by === undefined ? cause.text : `${cause.text} by ${cause.by}`;
    default: {
      const by = cause.by === undefined ? '' : ` by ${cause.by}`;
      return {
        start: 'start',
        armed: `armed${by}`,
        cleared: `e-stop cleared${by}`,
        operator: `by ${cause.by ?? 'the operator'}`,
        'console-silent': `no word from ${cause.by ?? 'the console'} for 1 s`,
        'terminal-silent': 'the terminal was silent for 1 s',
        unattended: 'no key came in time, on a link that cannot be measured',
        woke: 'the computer was asleep',
      }[cause.type];
    }
  }
}

/** Every cause of an e-stop, in order. */
export function latchTexts({ causes, omitted }: Latch): string[] {
  const texts = causes.map(causeText);
  if (omitted > 0) texts.splice(1, 0, `${omitted} more, which the log has`);
  return texts;
}

export function motionText(motion: Motion): string {
  if ('command' in motion) return motion.command;
  return 'mps' in motion
    ? `${motion.mps.toFixed(2)} m/s, ${motion.radps.toFixed(2)} rad/s${motion.sidewaysMps ? `, ${motion.sidewaysMps.toFixed(2)} m/s left` : ''}`
    : `forward ${motion.forward.toFixed(2)}, turn ${motion.turn.toFixed(2)}`;
}

export const NEW_CAUSE_TEXT =
  'not cleared: the e-stop came again or has a new cause; read it, and clear again';

export const REFUSAL_TEXT: Readonly<Record<Refusal, string>> = {
  'not-armed': 'not armed',
  latched: 'the e-stop is latched',
  'not-ready': 'the device is not ready',
  late: 'the request arrived late',
  'not-driven': 'not the driven vehicle',
  closing: 'the controller is closing',
  observing: 'only observing',
  'not-allowed': 'no operator has handed over to this program',
  unwatched: "the operator's link has stalled",
};

const REVOCATION_TEXT: Readonly<Record<Revocation, string>> = {
  'taken-back': 'the operator took over',
  unfocused: 'the terminal lost focus',
  interrupted: 'a command overruled it',
  silent: 'it fell silent',
  gone: 'it ended',
};

/** `by` is whoever made the request that ended the program's turn. */
export function revocationText(why: Revocation, by: string | undefined): string {
  if (by !== undefined && why === 'taken-back') return `${by} took over`;
  if (by !== undefined && why === 'interrupted') return `a command from ${by} overruled it`;
  return REVOCATION_TEXT[why];
}

/** The halts that nobody at the console asked for, and that the console cannot know of by itself. */
export const HALT_TEXT: Readonly<Partial<Record<Halt, string>>> = {
  lapsed: 'Stopped: the console did not renew its command in time',
  unwatched: "Paused: the operator's link has stalled",
};

const heldText = ({ key }: Stop): string => key ?? 'the enable button';

/** Why held motion ended. */
export function stopCauseText(stop: Stop): string {
  const held = heldText(stop);
  return {
    paused: 'the link stalled',
    'let-go': `${held} was let go`,
    'stop-key': 'a stop key was pressed',
    refocused: 'another panel was focused',
    dialog: 'a dialog opened',
    'handed-over': 'a program drives now',
    'repeats-ceased': `${held} stopped repeating`,
    unconfirmed: `nothing shows that ${held} is still held`,
    'other-key': `another key ended the repeats of ${held}`,
    unfocused: 'the terminal lost focus',
    pasted: 'text was pasted',
    'terminal-changed': 'the terminal no longer reports releases',
    'link-silent': 'the link was silent for 1 s',
    'link-slow': 'the round trip is too long',
    'pad-lost': 'the gamepad is gone',
    'pad-steady': 'no news from the gamepad',
    'mode-changed': 'no longer armed',
    interrupted: 'a command overruled it',
    refused: 'the controller refused it',
    suspended: 'the console was suspended',
  }[stop.type];
}

/** Why held motion ended, and what to press. */
export function stopText(stop: Stop): string {
  const { type, by } = stop;
  const [why, held] = [stopCauseText(stop), heldText(stop)];
  if (type === 'paused') return `Paused: ${why}. Keep holding ${held}.`;
  const arm = type === 'mode-changed' || type === 'link-silent' ? 'Once armed, press' : 'Press';
  return `Stopped${by === undefined ? `: ${why}` : ` by ${by}`}. ${arm} ${held} again.`;
}
