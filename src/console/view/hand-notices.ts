/** What the screen says of the operator's link and of held keys. */
import { now } from '../../base/time.js';
import { stopText } from '../../client/wording.js';
import { Hand } from '../../safety/hand.js';
import { IntentSender } from '../keys/intent-sender.js';
import type { Notice } from './view.js';

/** How long a forced stop is explained, unless motion starts again. */
const STOP_SHOWN_MS = 15_000;
const PAUSE_SHOWN_MS = 1500;

const seconds = (ms: number): number => Math.max(0, Math.ceil(ms / 1000));

/** For the bar, such as "link 18 ms" or "link 400 ms, speed 50%". */
export function linkText({ link, roundTripMs, pace }: Hand): string {
  if (link === 'gone' || link === 'stalled') return 'link SILENT';
  const figure = roundTripMs === null ? 'unknown' : `${Math.max(1, Math.round(roundTripMs))} ms`;
  if (link === 'slow') return `link ${figure}, too slow`;
  return `link ${figure}${pace < 0.995 ? `, capped ${Math.round(pace * 100)}%` : ''}`;
}

/** On a link that cannot be measured, the seconds until what was left on is made safe. */
export function offInS({ hand, leftOn }: IntentSender): number | null {
  return leftOn && hand.unattendedLeftMs !== undefined ? seconds(hand.unattendedLeftMs) : null;
}

export function handNotices(sender: IntentSender, armed: boolean): Notice[] {
  const { hand, forced } = sender;
  const { link, expiring } = hand;
  const leftS = armed ? offInS(sender) : null;
  const shownMs = forced?.stop.type === 'paused' ? PAUSE_SHOWN_MS : STOP_SHOWN_MS;
  const texts = [
    link === 'gone' && 'The link is silent, so keys move nothing. Space still works.',
    link === 'slow' && 'The round trip is too long to move anything. Space still works.',
    expiring &&
      `${expiring.key ? `Press ${expiring.key} again` : 'Move the stick'} within ${seconds(expiring.leftMs)} s to drive on.`,
    // The state says why it is not armed, and what to press.
    armed && forced && now() - forced.atMs < shownMs && stopText(forced.stop),
    leftS !== null && `All goes off in ${leftS} s unless a key comes: this link cannot be measured.`,
  ];
  return texts.flatMap((text) => (text ? [{ level: 'warn', text } as const] : []));
}
