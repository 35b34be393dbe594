/** What the fleet's operator is looking at: which robots are selected, and what is open. */
import { now } from '../base/time.js';
import { type Binding, bindKeysFor } from '../config/bind-keys.js';
import type { Settings } from '../config/schema.js';
import type { Display, Session } from '../console/session.js';
import type { Hint } from '../console/view/view.js';
import type { JudgedKey } from '../safety/hand.js';
import type { Logins, Question } from './logins.js';
import type { Robot } from './robot.js';

const SAID_MS = 6000;

export interface Confirmation {
  readonly type: 'confirm';
  readonly title: string;
  readonly lines: readonly Hint[];
  readonly ask: string;
  /** A yes arms or clears something. It then counts only once every line has been on the screen. */
  readonly moves: boolean;
  readonly accept: (key: JudgedKey) => void;
  readonly decline?: () => void;
}

export type Dialog =
  | Confirmation
  | { readonly type: 'help' }
  | { readonly type: 'login'; readonly question: Question; readonly typed: string };

export class Selection {
  /** The one selected robot. With none, all are selected. */
  robot: Robot | undefined;
  /** The selected robot's usual console is on the screen. */
  opened = false;
  dialog: Dialog | null = null;
  /** The latest drive key, and the robot that was selected when it went down. */
  driveKey: { readonly id: string; readonly robot: Robot | undefined } | undefined;
  /** How far the dialog is scrolled. */
  down = 0;
  /** The console's keys, without the arrows: in a list they must select, and never drive. */
  readonly bindings: readonly Binding[];
  readonly together: boolean;
  #said = { text: '', untilMs: 0 };

  constructor(
    readonly all: readonly Robot[],
    settings: Settings,
    readonly screen: Display,
    readonly logins: Logins,
  ) {
    const { global, wire } = bindKeysFor([], settings.keys);
    this.bindings = global.map((binding, index) => (binding.drive ? wire.global[index]! : binding));
    this.together = settings.fleet.stop_together;
    if (all.length === 1) this.robot = all[0];
  }

  get robots(): readonly Robot[] {
    return this.robot ? [this.robot] : this.all;
  }

  /** The session that has the keys: that of the one selected robot, while it is connected. */
  get session(): Session | undefined {
    return this.robot?.client && this.robot.session;
  }

  /** Why the last key did nothing. */
  get said(): string {
    return now() < this.#said.untilMs ? this.#said.text : '';
  }

  say(text: string): void {
    this.#said = { text, untilMs: now() + SAID_MS };
  }

  keyFor(name: string): string {
    return this.bindings.find((binding) => binding.name === name)?.keys[0] ?? `keys.${name}`;
  }

  /** Ends a held key, and leaves a program running. */
  select(robot: Robot | undefined): void {
    if (robot === this.robot) return;
    this.session?.sender.end('refocused');
    this.robot = robot;
    this.opened = false;
  }

  /** A dialog takes the drive keys, so it ends a held one. */
  open(dialog: Dialog): void {
    this.session?.sender.end('dialog');
    this.dialog = dialog;
    this.down = 0;
  }

  /** No question outlasts an e-stop. ssh's stays, or the rest of a passphrase would be taken for commands. */
  afterEstop(): void {
    if (this.dialog?.type !== 'login') this.dialog = null;
    this.say('');
  }
}
