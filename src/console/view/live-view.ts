import type { Attachment } from '../../client/attachment.js';

import { titleOf } from '../../devices/index.js';
import type { Gamepad } from '../terminal/joystick.js';
import { ESTOP_HINT, footerHints, helpFor } from './hints.js';
import type { History } from './history.js';
import { stateNotices } from './notices.js';
import type { Operator } from '../keys/key-actions.js';
import type { Pilot } from '../keys/intent-sender.js';
import type { Notice, Scene } from './view.js';

export interface Live {
  readonly attachment: Attachment;
  readonly operator: Operator;
  readonly pilot: Pilot;
  readonly history: History;

  readonly gamepad: Gamepad | undefined;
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
  const lines = ending.report.map((text): Notice => ({
    level: text.includes('NOT DELIVERED') ? 'alarm' : 'warn',
    text,
  }));
  return [alarm(`Controller lost: ${ending.reason}. Ctrl+C quits.`), ...lines];
}

/** The next thing to do, for somebody who has never seen the program. */
function nextStep({ attachment: { client }, operator, history }: Live): string | undefined {
  const { mode, cause, holder, driven } = client.snapshot;
  const [arm, forward] = [operator.keyFor('arm'), operator.keyFor('forward')];
  if (!client.inControl) {
    return `Observing: ${holder?.name ?? 'nobody'} holds control. Press ${operator.keyFor('take_control')} to take it.`;
  }
  if (mode === 'estop') return `Press ${arm} then y to clear the e-stop.`;
  if (mode === 'disarmed') {
    const why = ['start', 'by the operator'].includes(cause) ? '' : ` Disarmed: ${cause}`;
    return `Press ${arm} to arm${driven && !why ? `, then hold ${forward} to drive` : ''}.${why}`;
  }
  const atRest = driven !== null && !history.samples[driven]?.some(Boolean);
  return atRest && operator.focus === driven
    ? `Hold ${forward} to drive ${titleOf(driven)}. Let go to stop.`
    : undefined;
}

/** The live console's screen at this moment. */
export function liveScene(live: Live): Scene {
  const { attachment, operator, pilot, gamepad } = live;
  const { client } = attachment;
  const { dialog } = operator;
  const out = attachment.frozen || !client.open;
  const { roundTripMs } = pilot.watch;
  const silent = !pilot.fresh;
  const link = silent
    ? 'SILENT'
    : roundTripMs === null
      ? 'no ping'
      : `${Math.max(1, Math.round(roundTripMs))} ms`;
  const step = nextStep(live);
  const notices = [
    ...warn(silent && 'The terminal is not answering, so keys are ignored. Space still works.'),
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
    history: live.history.samples,
    dialog: out ? null : dialog,
    notices: out ? outageNotices(live) : notices,
    log: client.log,
    input: `link ${link}  ${pilot.usesReleases ? 'releases' : 'repeats'}${gamepad && !gamepad.problem ? '+pad' : ''}`,
    observing: !client.inControl,
    hints: out ? { panel: [], main: [ESTOP_HINT, { keys: 'ctrl+c', text: 'quit' }] } : footerHints(operator),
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
