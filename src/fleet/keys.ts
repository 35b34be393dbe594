/** Hands each judged key to the dialog, the open console, or the list. Space has been obeyed before it comes here. */
import { clamp } from '../base/range.js';
import { objectionText } from '../console/keys/complaints.js';
import { answerOf, HELP_SCROLL } from '../console/keys/dialogs.js';
import { drive } from '../console/keys/held-keys.js';
import { rowsOf } from '../console/keys/workspace.js';
import type { Binding } from '../config/bind-keys.js';
import type { Session } from '../console/session.js';
import type { Mouse } from '../console/terminal/decoder.js';
import type { Judged, JudgedKey } from '../safety/hand.js';
import { type KeyRisk, objection } from '../safety/key-risk.js';
import { openLogin } from './login-keys.js';
import { ORDERS } from './orders.js';
import { describeRobot } from './rows.js';
import type { Confirmation, Selection } from './selection.js';

/** Leads from an open console back to the list. Esc must go on meaning disarm. */
export const BACK_KEY = 'backspace';
const STEPS: Readonly<Record<string, number>> = { j: 1, down: 1, k: -1, up: -1, pagedown: 10, pageup: -10 };

function objects(selection: Selection, key: JudgedKey, risk: KeyRisk): boolean {
  const why = objection(key, risk);
  const text = why && objectionText(why, `the ${key.name} key`);
  if (text) selection.say(text);
  return why !== undefined;
}

function scroll(selection: Selection, rows: number): void {
  selection.down = clamp(selection.down + rows, 0, selection.screen.reach().help);
}

function answer(selection: Selection, dialog: Confirmation, key: JudgedKey): void {
  const said = answerOf(key);
  if (!said || objects(selection, key, said === 'y' && dialog.moves ? 'consent' : 'answer')) return;
  if (
    said === 'y' &&
    dialog.moves &&
    dialog.lines.length > 0 &&
    selection.down < selection.screen.reach().help
  )
    return selection.say('read every cause first; j scrolls');
  selection.dialog = null;
  selection.say('');
  if (said === 'y') dialog.accept(key);
  else dialog.decline?.();
}

function inDialog(selection: Selection, key: JudgedKey, binding: Binding | undefined): void {
  const { dialog } = selection;
  // No dialog stands between the operator and a stop, or taking over from a program.
  if (binding?.name === 'stop') return ORDERS['stop']!(selection, key, binding);
  if (binding?.drive) return selection.session?.actions.requests.takeBack();
  if (key.name === 'esc' || (dialog?.type === 'help' && binding?.name === 'help'))
    return void (objects(selection, key, 'request') || (selection.dialog = null));
  scroll(selection, HELP_SCROLL[key.name] ?? 0);
  if (dialog?.type === 'confirm') answer(selection, dialog, key);
}

function enter(selection: Selection): void {
  const { robot, session } = selection;
  if (!robot) return selection.say('select one robot first, with 1 to 9, j or k');
  if (openLogin(selection, robot)) return;
  robot.retry();
  if (session) selection.opened = true;
  else selection.say(robot.unsupported || `${robot.label} is not connected; trying again`);
}

/** From the selected robot on, and round again. */
function nextTrouble(selection: Selection): void {
  const { all, robot, logins } = selection;
  const at = robot?.number ?? 0;
  const next = [...all.slice(at), ...all.slice(0, at)].find(
    (each) => describeRobot(each, logins).level !== 'fine',
  );
  if (next) selection.select(next);
  else selection.say('no robot is in trouble');
}

function inList(selection: Selection, key: JudgedKey): void {
  const { all, robot } = selection;
  const step = STEPS[key.name];
  if (step !== undefined) return selection.select(all[clamp((robot?.number ?? 0) + step, 1, all.length) - 1]);
  if (objects(selection, key, 'request')) return;
  if (key.name === 'enter') enter(selection);
  else if (key.name === 'tab') nextTrouble(selection);
  else if (key.name === 'home' || key.name === 'end') selection.select(all.at(key.name === 'home' ? 0 : -1));
  else if (/^\d$/.test(key.name) && Number(key.name) <= all.length)
    selection.select(all[Number(key.name) - 1]);
  else if (/^\d$/.test(key.name)) selection.say(`there is no robot ${key.name}`);
}

/** It stays open while its robot is out of reach, or a panel's keys would come to select and drive another. */
function inConsole(selection: Selection, key: JudgedKey, binding: Binding | undefined): void {
  const { session } = selection;
  const { dialog, aside } = session?.actions.workspace ?? {};
  // In a question or the guided check, that key corrects a number.
  if (key.name !== BACK_KEY || binding || dialog || aside?.type === 'check')
    return session?.actions.handle(key);
  // What a panel's key holds must not go on out of sight.
  session?.sender.end('refocused');
  selection.opened = false;
}

function whyNoDriving({ robot }: Selection): string {
  if (!robot) return 'drive keys need one robot; select it with 1 to 9, j or k';
  return robot.unsupported || `${robot.label} is not connected`;
}

/** A key acts only on the robot that was selected when it went down, so it never ends another's program. */
function driveSelected(
  selection: Selection,
  key: JudgedKey,
  binding: Binding,
  via: Session | undefined,
): void {
  const { session, robot, driveKey } = selection;
  if (via === session && (key.again === 'no' || driveKey?.id !== key.id))
    selection.driveKey = { id: key.id, robot };
  if (!session) selection.say(whyNoDriving(selection));
  else if (via === session && selection.driveKey!.robot === robot) drive(session.actions, key, binding);
  else selection.say(`the ${key.name} key was down already; let go and press it again`);
}

/** `via` is the session whose hand judged the key. The selection may have changed since. */
export function useKey(selection: Selection, key: JudgedKey, via: Session | undefined): void {
  if (key.doubt === 'ignored' || key.name === '' || selection.dialog?.type === 'login') return;
  const binding = selection.bindings.find(
    ({ name, keys, drive }) => keys.includes(key.name) && (drive ?? (name in ORDERS || name === 'help')),
  );
  if (selection.dialog) return inDialog(selection, key, binding);
  if (selection.opened) return inConsole(selection, key, binding);
  if (key.again !== 'yes') selection.say('');
  if (!binding) inList(selection, key);
  else if (binding.drive) driveSelected(selection, key, binding, via);
  else if (binding.name === 'help')
    void (objects(selection, key, 'request') || selection.open({ type: 'help' }));
  else if (!['arm', 'take_control'].includes(binding.name) || !objects(selection, key, 'request'))
    ORDERS[binding.name]!(selection, key, binding);
}

export function usePad(selection: Selection, press: Extract<Judged, { type: 'pad-enable' }>): void {
  const { session, dialog } = selection;
  if (!session) selection.say(whyNoDriving(selection));
  else if (dialog) session.actions.requests.takeBack();
  else session.actions.enablePad(press);
}

/** A click selects and the wheel scrolls. Neither can move, arm or answer anything. */
export function useMouse(selection: Selection, mouse: Mouse): void {
  const { session, screen, all, robot } = selection;
  if (selection.opened) session?.actions.mouse(mouse);
  else if (selection.dialog) scroll(selection, mouse.action === 'click' ? 0 : rowsOf(mouse));
  else if (mouse.action === 'click')
    selection.select(all[Number(screen.at(mouse.column, mouse.row).device) - 1] ?? robot);
  else selection.select(all[clamp((robot?.number ?? 0) + rowsOf(mouse), 1, all.length) - 1]);
  screen.hurry();
}
