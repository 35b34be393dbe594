import type { Attachment } from '../../client/attachment.js';
import { reportLines } from '../../client/report.js';
import { titleOf } from '../../devices/index.js';
import { ORIGIN } from '../../devices/travel.js';
import type { IntentSender } from '../keys/intent-sender.js';
import type { KeyActions } from '../keys/key-actions.js';
import type { Joystick } from '../terminal/joystick.js';
import { handNotices, linkText } from './hand-notices.js';
import { ESTOP_HINT, footerHints, helpFor, QUIT_HINT } from './hints.js';
import type { History } from './history.js';
import { stateNotices } from './notices.js';
import type { Driver, Notice, Scene } from './view.js';

export interface Live {
  readonly attachment: Attachment;
  readonly operator: KeyActions;
  readonly sender: IntentSender;
  readonly history: History;

  readonly gamepad: Joystick | undefined;
}

const alarm = (text: string): Notice => ({ level: 'alarm', text });
const warn = (text: string | undefined | false): Notice[] => (text ? [{ level: 'warn', text }] : []);

function outageNotices({ attachment }: Live): Notice[] {
  const { ending } = attachment;
  if (attachment.client.open) {
    return [
      alarm(
        attachment.local
          ? 'The controller is frozen. Space ends it and stops every device.'
          : 'No word from the controller: it is frozen, or the ssh link is.',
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
  const { mode, cause, causeType, holder, driven } = client.snapshot;
  const [arm, forward] = [operator.keyFor('arm'), operator.keyFor('forward')];
  if (!client.inControl) {
    return `Observing: ${holder?.name ?? 'nobody'} holds control. Press ${operator.keyFor('take_control')} to take it.`;
  }
  if (mode === 'estop') return `Press ${arm} then y to clear the e-stop.`;
  if (mode === 'disarmed') {
    const why = causeType === 'start' || causeType === 'operator' ? '' : ` Disarmed: ${cause}`;
    return `Press ${arm} to arm${driven && !why ? `, then hold ${forward} to drive` : ''}.${why}`;
  }
  const atRest = driven !== null && history.pasts[driven]?.pose === ORIGIN;
  return atRest && operator.focus === driven
    ? `Hold ${forward} to drive ${titleOf(driven)}. Let go to stop.`
    : undefined;
}

function driverOf({ attachment: { client }, operator, sender }: Live): Driver {
  const { holder } = client.snapshot;
  if (!client.inControl) return holder ? { type: 'other', name: holder.name } : { type: 'nobody' };
  return { type: operator.dialog || sender.hand.link !== 'live' ? 'paused' : 'operator' };
}

/** The live console's screen at this moment. */
export function liveScene(live: Live): Scene {
  const { attachment, operator, sender, gamepad } = live;
  const { client } = attachment;
  const { dialog } = operator;
  const out = attachment.frozen || !client.open;
  const step = nextStep(live);
  const notices = [
    ...handNotices(sender, client.inControl && client.snapshot.mode === 'armed'),
    ...warn(operator.complaint),
    ...stateNotices(client.snapshot),
    ...warn(gamepad?.problem && `Gamepad: ${gamepad.problem}`),
    ...(step && !operator.complaint ? [{ level: 'hint', text: step } as const] : []),
  ];
  return {
    snapshot: client.snapshot,
    outage: out
      ? { label: client.open ? 'FROZEN' : 'NO CONTROLLER', ageS: Math.round(client.lagMs / 1000) }
      : null,
    focus: operator.focus,
    ui: operator.ui,
    history: live.history.pasts,
    dialog: out ? null : dialog,
    notices: out ? outageNotices(live) : notices,
    log: client.log,
    logBack: 0,
    driver: driverOf(live),
    input: `${linkText(sender.hand)}  ${sender.hand.usesReleases ? 'releases' : 'repeats'}${gamepad && !gamepad.problem ? '+pad' : ''}`,
    observing: !client.inControl,
    hints: out ? { panel: [], main: [ESTOP_HINT, QUIT_HINT] } : footerHints(operator),
    help:
      dialog?.type === 'help'
        ? helpFor(
            operator.bindings,
            operator.focus,
            dialog.from?.type === 'page' ? dialog.from.page : undefined,
          )
        : [],
    timeline: null,
  };
}
