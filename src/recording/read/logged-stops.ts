/**
 * A recording from before release 0.2.0 has no `/stops`, so its forced stops are read from its log. The sentences
 * here are those that such files hold, and do not follow today's wording.
 */
import { forcedBy } from '../../client/protocol/disarm-texts.js';
import type { Status } from '../../client/protocol/snapshot.js';
import type { ForcedStop } from '../../controller/forced-stops.js';
import { titleOf } from '../../devices/index.js';

/** A quick test of a log entry's JSON. */
export const MAY_BE_STOP = /"(Stopped|Paused|Disarmed|Stop key)\b|: (stopped|cannot move): /;

/** The first group is the cause. The actor is the group `actor`, or else whoever held control. */
const SENTENCES: readonly (readonly [RegExp, string])[] = [
  [/^Stopped ((?<actor>.+): it fell silent)$/, 'program-silent'],
  [/^Stopped ((?<actor>.+): it ended)$/, 'program-gone'],
  [/^Stopped (.+: the terminal lost focus)$/, 'program-unfocused'],
  [/^Stopped (.+: a command (?:from (?<actor>.+) )?overruled it)$/, 'program-interrupted'],
  [/^Stopped: (the console did not renew its command in time)$/, 'lapsed'],
  [/^Paused: (the operator's link has stalled)$/, 'unwatched'],
  [/^Paused: (the link stalled)\./, 'paused'],
  [/^Stopped: (.+ stopped repeating)\./, 'repeats-ceased'],
  [/^Stopped: (nothing shows that .+ is still held)\./, 'unconfirmed'],
  [/^Stopped: (another key ended the repeats of .+?)\. /, 'other-key'],
  [/^Stopped: (the terminal lost focus)\./, 'unfocused'],
  [/^Stopped: (text was pasted)\./, 'pasted'],
  [/^Stopped: (the terminal no longer reports releases)\./, 'terminal-changed'],
  [/^Stopped: (the link was silent for 1 s)\./, 'link-silent'],
  [/^Stopped: (the round trip is too long)\./, 'link-slow'],
  [/^Stopped: (the gamepad is gone)\./, 'pad-lost'],
  [/^Stopped: (no news from the gamepad)\./, 'pad-steady'],
  [/^(Stop key pressed by (?<actor>.+))$/, 'observer'],
  [/^Disarmed: (disarm key pressed by (?<actor>.+))$/, 'observer'],
  [/^Disarmed: (the console was silent for 1 s|no word from .+ for 1 s)$/, 'console-silent'],
  [/^Disarmed: (no key came in time.*)$/, 'unattended'],
  [/^Disarmed: (the computer was asleep)$/, 'woke'],
  [/^Disarmed: ((?<actor>.+) took control)$/, 'took-control'],
  [/^Disarmed: ((?<actor>.+) left)$/, 'console-gone'],
];

/** The device whose title the text starts with. */
export function deviceLeading(text: string, devices: readonly string[]): string | undefined {
  return devices.find((id) => text.startsWith(`${titleOf(id)}: `));
}

/** `before` gives the state just before the entry. */
export function stopInLog(
  text: string,
  devices: readonly string[],
  before: () => Status | undefined,
): ForcedStop | undefined {
  const limited = deviceLeading(text, devices);
  if (limited) {
    const cause = /^[^:]+: (?:stopped|cannot move): (obstacle .+|no scan has come|the scan .+)$/.exec(
      text,
    )?.[1];
    return cause === undefined ? undefined : { reason: 'obstacle', cause, device: limited };
  }
  const disarm = /^Disarmed: (.+)$/.exec(text)?.[1];
  const lost = deviceLeading(disarm ?? '', devices);
  if (lost) return { reason: 'device-lost', cause: disarm!, device: lost };
  for (const [pattern, reason] of SENTENCES) {
    const match = pattern.exec(text);
    if (!match) continue;
    const state = before();
    const device = state?.programs?.find(({ allowed }) => allowed)?.device ?? undefined;
    return { reason, cause: match[1]!, actor: match.groups?.['actor'] ?? state?.holder?.name, device };
  }
  if (disarm === undefined || /^(by |e-stop cleared)/.test(disarm)) return undefined;
  const reason = forcedBy(disarm);
  return (
    reason && { reason, cause: disarm, actor: reason === 'guardian' ? undefined : before()?.holder?.name }
  );
}
