/** Carries out what a device's own keys describe. */
import type { PanelBinding } from '../../config/bind-keys.js';
import { type Obstacle, whyNoMotion } from '../../config/key-table.js';
import type { Action } from '../../devices/controls.js';
import type { JudgedKey } from '../../safety/hand.js';
import { type KeyContext, moveOn, openDialog, setAside } from './key-context.js';
import { drive, hold } from './held-keys.js';

export function whyNot(
  { requests, workspace: { focus, ui } }: KeyContext,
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
  { requests, workspace: { focus, ui } }: KeyContext,
  control: PanelBinding,
): Action<object> {
  return control.run(requests.device(focus).telemetry, ui[focus]!);
}

export function useControl(context: KeyContext, key: JudgedKey, control: PanelBinding): void {
  const { complaints, workspace } = context;
  if (complaints.blocks(() => whyNot(context, control))) return;
  const action = actionOf(context, control);
  if ('drive' in action) return drive(context, key, action);
  if ('hold' in action) return hold(context, key, workspace.focus, { command: action.hold });
  const risk = control.moves === 'step' ? 'consent' : control.moves ? 'motion' : 'request';
  // A cursor follows the keyboard's repeats.
  if (!isCursor(action) && complaints.objects(key, risk)) return;
  perform(context, action, Boolean(control.moves));
}

/** Whether it only changes the panel's own state. */
export function isCursor(action: Action<object>): action is { ui: object } {
  return 'ui' in action && !('send' in action);
}

/** With `moves`, the answer to any question that it asks can move something. */
export function perform(context: KeyContext, action: Action<object>, moves: boolean): void {
  const { workspace, requests } = context;
  const doing = (next: Action<object>) => () => perform(context, next, moves);
  moveOn(context);
  if ('ui' in action && action.ui) workspace.change(action.ui);
  if ('confirm' in action)
    openDialog(context, {
      type: 'confirm',
      question: action.confirm,
      moves,
      accept: doing({ send: action.send }),
    });
  else if ('choose' in action) {
    const choices = action.choices.map((choice) => ({ ...choice, accept: doing(choice.action) }));
    openDialog(context, { type: 'choose', question: action.choose, choices, moves });
  } else if ('ask' in action) openDialog(context, { type: 'ask', question: action, typed: '', moves });
  else if ('page' in action) setAside(context, { type: 'page', page: action.page });
  else if ('send' in action) requests.command(workspace.focus, action.send);
}
