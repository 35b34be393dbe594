/** The one place where causes, refusals and stops become sentences. No code reads them back. */
import { titleOf } from '../devices/index.js';
import type { Cause, Halt, Refusal, Revocation, Stop } from '../safety/causes.js';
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
    default:
      return {
        start: 'start',
        armed: 'armed by the operator',
        cleared: 'e-stop cleared',
        operator: 'by the operator',
        'console-silent': 'the console was silent for 1 s',
        'terminal-silent': 'the terminal was silent for 1 s',
        unattended: 'no key came in time, on a link that cannot be measured',
        woke: 'the computer was asleep',
      }[cause.type];
  }
}

export function motionText(motion: Motion): string {
  if ('command' in motion) return motion.command;
  return 'mps' in motion
    ? `${motion.mps.toFixed(2)} m/s, ${motion.radps.toFixed(2)} rad/s`
    : `forward ${motion.forward.toFixed(2)}, turn ${motion.turn.toFixed(2)}`;
}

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

export const REVOCATION_TEXT: Readonly<Record<Revocation, string>> = {
  'taken-back': 'the operator took over',
  unfocused: 'the terminal lost focus',
  interrupted: 'a command overruled it',
  silent: 'it fell silent',
  gone: 'it ended',
};

/** The halts that nobody at the console asked for, and that the console cannot know of by itself. */
export const HALT_TEXT: Readonly<Partial<Record<Halt, string>>> = {
  lapsed: 'Stopped: the console did not renew its command in time',
  unwatched: "Paused: the operator's link has stalled",
};

/** Why held motion ended, and what to press. */
export function stopText({ type, key }: Stop): string {
  const held = key ?? 'the enable button';
  if (type === 'paused') return `Paused: the link stalled. Keep holding ${held}.`;
  const why = {
    'let-go': `${held} was let go`,
    'stop-key': 'by the operator',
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
  }[type];
  const arm = type === 'mode-changed' || type === 'link-silent' ? 'Once armed, press' : 'Press';
  return `Stopped: ${why}. ${arm} ${held} again.`;
}
