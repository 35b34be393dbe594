import type { WireFrame } from '../../client/protocol/snapshot.js';
import type { Bindings } from '../../config/bind-keys.js';
import type { Judged, JudgedKey } from '../../safety/hand.js';
import type { Mouse } from '../terminal/decoder.js';
import type { Dialog, Geometry } from '../view/view.js';
import { useCheckKey } from './check-keys.js';
import { Complaints } from './complaints.js';
import { type KeyContext, liveKeys, lookAt, lookAtDriven, setAside } from './key-context.js';
import { answerDialog } from './dialogs.js';
import { useGlobal } from './global-keys.js';
import { drive, enablePad } from './held-keys.js';
import type { IntentSender, Uplink } from './intent-sender.js';
import { useMouse } from './mouse.js';
import { useControl } from './panel-keys.js';
import { Requests } from './requests.js';
import { useWireKey } from './wire-keys.js';
import { Workspace } from './workspace.js';

/** Hands each judged key, button and mouse event to the dialog, panel or global key that it is for. */
export class KeyActions implements KeyContext {
  readonly requests: Requests;
  readonly workspace: Workspace;
  readonly complaints: Complaints;

  constructor(
    readonly client: Uplink,
    readonly sender: IntentSender,
    readonly bindings: Bindings,
    geometry: Geometry,
  ) {
    this.requests = new Requests(client, sender);
    this.workspace = new Workspace(
      client.snapshot.devices,
      client.snapshot.driven ?? client.snapshot.devices[0]!.id,
      client,
      geometry,
    );
    this.complaints = new Complaints(bindings, this.requests, this.workspace);
  }

  estop(...request: Parameters<Requests['estop']>): void {
    this.requests.estop(...request);
    this.#closeDialog();
    this.complaints.clear();
  }

  /** Call on each new state from the controller. */
  follow(): void {
    const { client, requests, workspace } = this;
    const outdated = workspace.dialog?.type === 'confirm' && workspace.dialog.outdated?.();
    if (outdated) {
      workspace.dialog = null;
      this.complaints.say(outdated);
    }
    if (requests.follow()) {
      this.#closeDialog();
      if (workspace.aside?.type === 'check') setAside(this, null);
      lookAt(this, client.snapshot.driven ?? workspace.focus);
    }
    // The focus stays while a key is held or a question is open, since those are for the focused panel.
    const supervising = client.snapshot.programs?.some(({ allowed }) => allowed);
    if (!supervising && !workspace.dialog && !this.sender.hand.wish) lookAtDriven(this);
  }

  showFrames(frames: readonly WireFrame[]): void {
    const { aside } = this.workspace;
    if (aside?.type === 'wire' && !aside.paused) this.workspace.aside = { ...aside, frames };
  }

  /** Space, Ctrl+C and Ctrl+Z have been obeyed before they come here. */
  handle(key: JudgedKey): void {
    if (key.doubt === 'ignored' || key.name === '') return;
    const { dialog, aside } = this.workspace;
    if (dialog) return this.#inDialog(dialog, key);
    if (aside && key.name === 'esc') return this.#closeAside(key);
    if (aside?.type === 'check' && useCheckKey(this, key)) return;
    const live = liveKeys(this);
    const has = ({ keys }: { keys: readonly string[] }): boolean => keys.includes(key.name);
    const [control, wire, global] = [live.panel.find(has), live.wire.find(has), live.global.find(has)];
    if (control) useControl(this, key, control);
    else if (wire && aside?.type === 'wire') useWireKey(this, key, wire, aside);
    else if (global?.drive) drive(this, key, global);
    else if (global) useGlobal(this, key, global);
    else if (key.name > '~') {
      const arrowsDrive = live.global.some(({ drive, keys }) => drive && keys.includes('up'));
      this.complaints.say(
        `that letter is not in the key table; ${arrowsDrive ? 'the arrow keys drive in any layout' : 'switch to a Latin layout'}`,
      );
    }
  }

  enablePad(press: Extract<Judged, { type: 'pad-enable' }>): void {
    enablePad(this, press);
  }

  mouse(event: Mouse): void {
    useMouse(this, event);
  }

  /** A name's prompt stays. Were it closed, the rest of "my dryer" would clear the e-stop and arm. */
  #closeDialog(): void {
    if (this.workspace.dialog?.type !== 'run-name') this.workspace.dialog = null;
  }

  #inDialog(dialog: Dialog, key: JudgedKey): void {
    const global = this.bindings.global.find(({ keys }) => keys.includes(key.name));
    if (key.name === 'esc' || (dialog.type === 'help' && global?.name === 'help')) {
      if (!this.complaints.objects(key, 'request')) this.workspace.dialog = null;
      return;
    }
    // The stop key works in a dialog, and a drive key there still ends a program's turn.
    if (global?.name === 'stop') this.requests.stop();
    else if (global?.drive && key.doubt !== 'wheel') this.requests.takeBack();
    answerDialog(this, dialog, key);
  }

  /** The operator may have pressed Esc to disarm, so closing the view also stops what is being driven. */
  #closeAside(key: JudgedKey): void {
    if (this.complaints.objects(key, 'request')) return;
    this.requests.stop();
    this.complaints.clear();
    setAside(this, null);
  }
}
