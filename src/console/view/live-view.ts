import type { Attachment } from '../../client/attachment.js';
import { reportLines } from '../../client/recovery/report.js';
import { titleOf } from '../../devices/index.js';
import { NO_TRACK } from '../../devices/track.js';
import type { IntentSender } from '../keys/intent-sender.js';
import type { KeyContext } from '../keys/key-context.js';
import type { Joystick } from '../terminal/joystick.js';
import { checkCard } from './check-card.js';
import type { FirstKeys } from './first-keys.js';
import { handNotices, linkText, offInS } from './hand-notices.js';
import { footerHints, helpFor } from './hints.js';
import type { History } from './history.js';
import { stateNotices } from './notices.js';
import { withoutSensors } from './takers.js';
import type { Driver, Hint, Notice, Scene } from './view.js';

export interface Live {
  readonly attachment: Attachment;
  readonly operator: KeyContext;
  readonly sender: IntentSender;
  readonly history: History;
  readonly firstKeys: FirstKeys;
  readonly gamepad: Joystick | undefined;
}

const alarm = (text: string): Notice => ({ level: 'alarm', text });
const warn = (text: string | undefined | false): Notice[] => (text ? [{ level: 'warn', text }] : []);

function outageNotices({ attachment }: Live): Notice[] {
  const { ending } = attachment;
  if (attachment.client.open) {
    return [
      alarm(
        attachment.whereabouts === 'here'
          ? 'The controller is frozen. Space ends it and stops every device.'
          : `No word from the controller: it is frozen, or the ${attachment.local ? 'forwarded socket' : 'ssh link'} is.`,
      ),
    ];
  }
  if (!ending) return [alarm('The controller died. Stopping every device…')];
  const lines = reportLines(ending).map(({ text, alarm }): Notice => ({
    level: alarm ? 'alarm' : 'warn',
    text,
  }));
  return [alarm(`Controller lost: ${ending.reason}. Ctrl+C quits.`), ...lines];
}

/** The next thing to do, for somebody who has never seen the program. */
function nextStep({ attachment: { client }, operator, history }: Live): string | undefined {
  const { mode, cause, causeType, holder, devices, programs = [] } = client.snapshot;
  const driven = devices.find(({ id, link }) => id === client.snapshot.driven && link === 'live')?.id;
  const checking = operator.workspace.aside?.type === 'check';
  const keyFor = (name: string): string => operator.complaints.keyFor(name);
  const [arm, forward] = [keyFor('arm'), keyFor('forward')];
  if (!client.inControl) {
    return `Observing: ${holder?.name ?? 'nobody'} holds control. Press ${keyFor('take_control')} to take it.`;
  }
  // The check gives its own directions.
  if (checking && mode === 'armed') return undefined;
  if (mode === 'estop') return `Press ${arm} then y to clear the e-stop.`;
  if (mode === 'disarmed' && operator.requests.situation.camera === 'lacking')
    return 'Waiting for a fresh camera picture, which is required to arm.';
  if (mode === 'disarmed') {
    const why = causeType === 'start' || causeType === 'operator' ? '' : ` Disarmed: ${cause}`;
    return `Press ${arm} to arm${driven && !why && !checking ? `, then hold ${forward} to drive` : ''}.${why}`;
  }
  const { guarded, fault, overridden } = devices.find(({ id }) => id === driven)?.obstacles ?? {};
  if (guarded && fault && !overridden)
    return `Check the scanner and what sends its scans, or press ${keyFor('override')} to creep without them.`;
  if (programs.some(({ allowed }) => allowed)) return `Press ${keyFor('stop')} or a drive key to take over.`;
  const waiting = withoutSensors(programs);
  if (waiting.length > 0)
    return `Press ${keyFor('hand_over')} to hand over to ${waiting.length > 1 ? `one of ${waiting.length} programs` : waiting[0]!.name}.`;
  const atRest = driven !== undefined && history.pasts[driven]?.track === NO_TRACK;
  return atRest && operator.workspace.focus === driven
    ? `Hold ${forward} to drive ${titleOf(driven)}. Let go to stop.`
    : undefined;
}

function driverOf({ attachment: { client }, operator, sender }: Live): Driver {
  const { holder } = client.snapshot;
  if (!client.inControl) return holder ? { type: 'other', name: holder.name } : { type: 'nobody' };
  return { type: operator.workspace.dialog || sender.hand.link !== 'live' ? 'paused' : 'operator' };
}

function firstKeysOf({ attachment: { client }, operator, firstKeys }: Live): Hint[] {
  const { dialog, aside } = operator.workspace;
  if (!client.inControl || dialog || aside?.type === 'check') return [];
  return firstKeys.hints((action) => operator.complaints.keyFor(action), client.snapshot.driven !== null);
}

/** The live console's screen at this moment. */
export function liveScene(live: Live): Scene {
  const { attachment, operator, sender, gamepad } = live;
  const { client } = attachment;
  const armed = client.inControl && client.snapshot.mode === 'armed';
  const complaint = operator.complaints.text;
  const out = attachment.frozen || !client.open;
  const step = nextStep(live);
  const notices = [
    ...handNotices(sender, armed),
    ...warn(complaint),
    ...stateNotices(client.snapshot, operator.workspace.focus),
    ...warn(gamepad?.problem && `Gamepad: ${gamepad.problem}`),
    ...(step && !complaint ? [{ level: 'hint', text: step } as const] : []),
  ];
  return {
    snapshot: client.snapshot,
    outage: out
      ? { label: client.open ? 'FROZEN' : 'NO CONTROLLER', ageS: Math.round(client.lagMs / 1000) }
      : null,
    ...operator.workspace.shown,
    ...(operator.workspace.aside?.type === 'check' && { check: checkCard(operator) }),
    history: live.history.pasts,
    scans: client.scans,
    notices: out ? outageNotices(live) : notices,
    log: client.log,
    driver: driverOf(live),
    input: `${linkText(sender.hand)}  ${sender.hand.usesReleases ? 'releases' : 'repeats'}${gamepad && !gamepad.problem ? '+pad' : ''}`,
    observing: !client.inControl,
    offInS: armed && !out ? offInS(sender) : null,
    hints: footerHints(operator),
    firstKeys: out ? [] : firstKeysOf(live),
    help: operator.workspace.dialog?.type === 'help' ? helpFor(operator) : [],
    timeline: null,
    camera: operator.requests.camera?.view,
  };
}
