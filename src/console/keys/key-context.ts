/** What every handler of keys and the mouse works with, and the few steps that they share. */
import type { Binding, Bindings, PanelBinding } from '../../config/bind-keys.js';
import { kindOf } from '../../devices/index.js';
import type { Aside, Dialog, Wire } from '../view/view.js';
import type { Complaints } from './complaints.js';
import type { IntentSender, Uplink } from './intent-sender.js';
import type { Requests } from './requests.js';
import type { Workspace } from './workspace.js';

export interface KeyContext {
  readonly client: Uplink;
  readonly sender: IntentSender;
  readonly bindings: Bindings;
  readonly requests: Requests;
  readonly workspace: Workspace;
  readonly complaints: Complaints;
}

export interface LiveKeys {
  readonly global: readonly Binding[];
  /** Those of the focused panel or its open page, unless the wire view has them. */
  readonly panel: readonly PanelBinding[];
  readonly wire: readonly Binding[];
  readonly check: readonly Binding[];
}

/** The global keys that work in the guided check. None of them moves anything, or the focus. */
const IN_CHECK = [
  'take_control',
  'arm',
  'disarm',
  'stop',
  'override',
  'faster',
  'slower',
  'marker',
  'camera_save',
  'check',
  'help',
];

/** The keys that work once no dialog is open. */
export function liveKeys({
  bindings,
  workspace: { focus, aside },
}: Pick<KeyContext, 'bindings' | 'workspace'>): LiveKeys {
  if (aside?.type === 'wire')
    return { global: bindings.wire.global, panel: [], wire: bindings.wire.own, check: [] };
  if (aside?.type === 'check') {
    const global = bindings.check.global.filter(({ name }) => IN_CHECK.includes(name));
    return { global, panel: [], wire: [], check: bindings.check.own };
  }
  const { global, own } = bindings.of(focus, aside?.page);
  return { global, panel: own, wire: [], check: [] };
}

/** Removes the messages about the last refusal and the last stop. */
export function moveOn({ complaints, sender }: KeyContext): void {
  complaints.clear();
  sender.forced = undefined;
}

/** Ends held motion first, since the dialog gets all keys. */
export function openDialog({ sender, workspace }: KeyContext, dialog: Dialog): void {
  sender.end('dialog');
  workspace.dialog = dialog;
}

export function emptyWire(hideRoutine: boolean): Wire {
  return { type: 'wire', frames: [], paused: false, back: 0, hideRoutine };
}

/** Opens or closes the view beside the panel. The controller sends frames only while the wire view is open. */
export function setAside({ client, workspace }: KeyContext, aside: Aside | null): void {
  if (aside?.type === 'wire')
    client.send({ type: 'wire', device: workspace.focus, hideRoutine: aside.hideRoutine });
  else if (workspace.aside?.type === 'wire') client.send({ type: 'wire', device: null });
  workspace.aside = aside;
}

/** Moves the focus. An open wire view moves with it, and an open page or check closes. */
export function lookAt(context: KeyContext, device: string): void {
  const { aside, focus } = context.workspace;
  if (device === focus) return;
  context.workspace.focus = device;
  setAside(context, aside?.type === 'wire' ? emptyWire(aside.hideRoutine) : null);
}

/** If a vehicle other than the driven one has the focus, as after a program's turn, focuses the driven one. */
export function lookAtDriven(context: KeyContext): void {
  const { client, requests, workspace } = context;
  if (client.inControl && kindOf(requests.device(workspace.focus))!.vehicle)
    lookAt(context, requests.vehicle);
}

/** A vehicle that gets the focus becomes the driven one. */
export function focusOn(context: KeyContext, device: string): void {
  lookAt(context, device);
  if (kindOf(context.requests.device(device))!.vehicle && context.client.inControl)
    context.requests.select(device);
}
