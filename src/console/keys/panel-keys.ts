/** Carries out what a device's own keys describe. */
import { type Obstacle, type PanelBinding, whyNoMotion } from '../../config/key-table.js';
import type { Action } from '../../devices/controls.js';
import type { JudgedKey } from '../../safety/hand.js';
import { type Desk, moveOn, openDialog, setAside } from './desk.js';
import { hold } from './held-keys.js';

export function whyNot(
  { requests, workspace: { focus, ui } }: Desk,
  control: PanelBinding,
): Obstacle | undefined {
  const { link, reason, telemetry } = requests.device(focus);
  if (link !== 'live') return { text: reason };
  const hindrance = control.why?.(telemetry, ui[focus]!);
  return (
    (control.moves ? whyNoMotion(requests.situation) : undefined) ??
    (hindrance?.fix ? { ...hindrance, fix: `${focus}_${hindrance.fix}` } : hindrance)
  );
}

export function actionOf(
  { requests, workspace: { focus, ui } }: Desk,
  control: PanelBinding,
): Action<object> {
  return control.run(requests.device(focus).telemetry, ui[focus]!);
}

export function useControl(desk: Desk, key: JudgedKey, control: PanelBinding): void {
  const { complaints, workspace } = desk;
  if (complaints.blocks(() => whyNot(desk, control))) return;
  const action = actionOf(desk, control);
  if ('hold' in action) return hold(desk, key, workspace.focus, { command: action.hold });
  const stake = control.moves === 'step' ? 'consent' : control.moves ? 'motion' : 'request';
  // A cursor follows the keyboard's repeats.
  if (!isCursor(action) && complaints.objects(key, stake)) return;
  perform(desk, action, Boolean(control.moves));
}

/** Whether it only changes the panel's own state. */
export function isCursor(action: Action<object>): action is { ui: object } {
  return 'ui' in action && !('send' in action);
}

/** With `moves`, the answer to any question that it asks can move something. */
export function perform(desk: Desk, action: Action<object>, moves: boolean): void {
  const { workspace, requests } = desk;
  const doing = (next: Action<object>) => () => perform(desk, next, moves);
  moveOn(desk);
  if ('ui' in action && action.ui) workspace.change(action.ui);
  if ('confirm' in action)
    openDialog(desk, {
      type: 'confirm',
      question: action.confirm,
      moves,
      accept: doing({ send: action.send }),
    });
  else if ('choose' in action) {
    const choices = action.choices.map((choice) => ({ ...choice, accept: doing(choice.action) }));
    openDialog(desk, { type: 'choose', question: action.choose, choices, moves });
  } else if ('ask' in action) openDialog(desk, { type: 'ask', question: action, typed: '', moves });
  else if ('page' in action) setAside(desk, { type: 'page', page: action.page });
  else if ('send' in action) requests.command(workspace.focus, action.send);
}
