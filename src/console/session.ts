import { now } from '../base/time.js';
import type { Attachment } from '../client/attachment.js';
import { cameraFor } from '../config/camera.js';
import { bindKeysFor } from '../config/bind-keys.js';
import type { Settings } from '../config/schema.js';
import { kindOf } from '../devices/index.js';
import { movesSideways } from '../devices/status.js';
import { Hand, type Judged } from '../safety/hand.js';
import { Bell } from './bell.js';
import { followClient } from './keys/follow-client.js';
import { IntentSender } from './keys/intent-sender.js';
import { KeyActions } from './keys/key-actions.js';
import type { Terminal } from './terminal/modes.js';
import { History } from './view/history.js';
import type { Geometry } from './view/view.js';

const SUSPEND_TIMEOUT_MS = 2500;

/** What a session needs of the screen. */
export interface Display extends Geometry {
  readonly terminal: Terminal;
  hurry(): void;
}

export interface SessionOptions {
  readonly settings: Settings;
  readonly screen: Display;
  /** The same operator's hand, where one terminal drives several controllers. */
  readonly sibling?: Hand;
  readonly judged: (event: Judged) => void;
  readonly ring: () => void;
}

/** One operator at one controller: the hand, the keys, the bell and the history, joined to an attachment. */
export class Session {
  readonly hand: Hand;
  readonly sender: IntentSender;
  readonly actions: KeyActions;
  readonly history: History;
  readonly #bell: Bell;
  #mode: string;

  /** Throws if the controller has a kind of device that this release does not know. */
  constructor(
    readonly attachment: Attachment,
    { settings, screen, sibling, judged, ring }: SessionOptions,
  ) {
    const { client } = attachment;
    const unknown = client.snapshot.devices.find((device) => !kindOf(device));
    if (unknown)
      throw new Error(
        `this roverdeck cannot show ${unknown.id}, a ${unknown.kind}; use the same release as the controller`,
      );
    // A controller of the first release answers no pings, so the link to it cannot be measured.
    const distant = !attachment.local && client.welcome.revision !== undefined;
    const pad = client.welcome.rig.some(movesSideways)
      ? settings.gamepad
      : { ...settings.gamepad, sideways_axis: -1 };
    this.hand = new Hand(settings.drive, pad, distant, sibling);
    const bell = (this.#bell = new Bell(client, ring));
    this.sender = new IntentSender(client, this.hand, {
      judged,
      forced(stop) {
        bell.forced(stop);
        screen.hurry();
      },
      pingTerminal: (tag) => screen.terminal.ping(tag),
    });
    this.actions = new KeyActions(
      client,
      this.sender,
      bindKeysFor(client.snapshot.devices, settings.keys),
      screen,
    );
    this.history = new History(
      (id) => client.welcome.rig.find((entry) => entry.id === id)?.settings,
      client.trails,
    );
    // In a fleet, each robot names its own camera.
    const camera = cameraFor(sibling ? undefined : settings.camera, client.welcome.camera);
    if (camera)
      void import('./camera/camera.js').then(({ Camera }) => {
        this.actions.requests.camera = new Camera(camera, attachment, this.actions, screen);
      });
    if (!attachment.local && !distant) this.sender.take({ type: 'relayed' });
    this.#mode = client.snapshot.mode;
    followClient(client, this.actions);
    client.on(
      'revoked',
      (_, why, by) =>
        client.inControl && bell.revoked(why, by !== undefined && by !== client.snapshot.holder?.name),
    );
  }

  /** Call on each new state. Returns whether the mode has changed. */
  follow(): boolean {
    const { client } = this.attachment;
    this.noteOutage();
    this.#bell.follow(client);
    this.history.add(client.snapshot, now());
    if (client.snapshot.mode === this.#mode) return false;
    this.#mode = client.snapshot.mode;
    this.sender.take(undefined);
    return true;
  }

  /** Call before a key is judged or a frame is drawn. A frozen controller causes no event. */
  noteOutage(): void {
    this.hand.outage = this.attachment.frozen || !this.attachment.client.open;
    this.#bell.outage(this.hand.outage);
  }

  estop(...request: Parameters<KeyActions['estop']>): void {
    this.actions.estop(...request);
    this.#bell.meant('estop');
    this.attachment.ensureEstop(request[0]);
  }

  /** Call before each frame, with whether it is of this robot's console. */
  showCamera(wanted: boolean): void {
    this.actions.requests.camera?.show(wanted);
  }

  /** Stops vouching for the operator, who is leaving. */
  stop(): void {
    this.#bell.meant('disarmed');
    this.sender.stop();
    this.showCamera(false);
  }

  /** Disarms for Ctrl+Z. Resolves with false if the controller is frozen: Space here is the way to stop it. */
  async suspend(cause: string): Promise<boolean> {
    const { client } = this.attachment;
    await client.ask({ type: 'disarm', cause }, SUSPEND_TIMEOUT_MS);
    return !(client.inControl && this.attachment.frozen);
  }
}
