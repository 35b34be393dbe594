/** Keys and buttons that move something while they are held. safety/hand.ts decides whether they may. */
import type { Binding } from '../../config/bind-keys.js';
import { type Obstacle, whyNoDriving } from '../../config/key-table.js';
import type { Judged, JudgedKey } from '../../safety/hand.js';
import type { HeldMotion } from '../../safety/holds.js';
import { type KeyContext, lookAtDriven } from './key-context.js';

export function hold(
  { sender, complaints }: KeyContext,
  key: JudgedKey,
  device: string,
  motion: HeldMotion,
): void {
  // If the screen already says why this key's motion stopped, its repeats need no second message.
  const stop = sender.forced?.stop;
  const explained = stop?.key === key.name && (stop.type !== 'paused' || key.doubt);
  if (key.grip === 'may-start') complaints.clear();
  else if (key.grip === 'barred' && !explained) {
    if (key.doubt) complaints.doubt(key.doubt, `the ${key.name} key`);
    else complaints.say(`the ${key.name} key was down already; let go and press it again`);
  }
  sender.hand.hold(key, device, motion);
}

export function drive(context: KeyContext, key: JudgedKey, binding: Pick<Binding, 'drive' | 'why'>): void {
  const { requests, complaints } = context;
  if (key.doubt === 'wheel') return;
  // A drive key ends a program's turn, even if the key itself can move nothing.
  if (key.grip !== 'holding') requests.takeBack();
  if (complaints.blocks(() => binding.why?.(requests.situation))) return;
  lookAtDriven(context);
  hold(context, key, requests.vehicle, binding.drive!);
}

export function enablePad(context: KeyContext, press: Extract<Judged, { type: 'pad-enable' }>): void {
  const { sender, requests, workspace, complaints } = context;
  requests.takeBack();
  if (complaints.blocks(() => whyNoDriving(requests.situation))) return;
  if (press.doubt) return complaints.doubt(press.doubt, 'the enable button');
  const asking = (): Obstacle | undefined =>
    workspace.dialog || workspace.aside?.type === 'check'
      ? {
          text: `${workspace.dialog ? 'the help or a question' : 'the check'} is open; press esc to close it`,
        }
      : undefined;
  if (complaints.blocks(asking)) return;
  lookAtDriven(context);
  sender.hand.hold(press, requests.vehicle);
}
