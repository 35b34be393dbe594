import { now } from '../../base/time.js';
import type { WireFrame } from '../../client/snapshot.js';
import { REFUSAL_TEXT } from '../../client/wording.js';
import {
  type Binding,
  type Bindings,
  type Obstacle,
  type PanelBinding,
  type Situation,
  whyNoDriving,
  whyNoMotion,
} from '../../config/key-table.js';
import type { Action } from '../../devices/controls.js';
import { deviceNamed, DEVICES } from '../../devices/index.js';
import type { Refusal } from '../../safety/causes.js';
import type { Doubt, Judged, JudgedKey } from '../../safety/hand.js';
import type { HeldMotion } from '../../safety/holds.js';
import type { Mode } from '../../safety/supervisor.js';
import type { Dialog } from '../view/view.js';
import { answerDialog, closed } from './dialogs.js';
import { IntentSender, type Uplink } from './intent-sender.js';

const COMPLAINT_MS = 4000;
/** How long the mode that was just asked for is assumed, beyond the round trip, so that the next key need not wait. */
const EXPECT_MS = 300;

const DOUBTS: Readonly<Record<Doubt, string | undefined>> = {
  late: 'that key was held up by the link; press it again',
  bunch: 'keys that arrive together may be old; press one at a time',
  slow: 'the round trip is too long to move anything; see drive.max_round_trip_ms',
  wheel: undefined,
  ignored: undefined,
};

/** Turns judged keys into requests, and keeps the console's own state: focus, dialog and cursors. */
export class KeyActions {
  focus: string;
  dialog: Dialog | null = null;
  ui: Record<string, object> = Object.fromEntries(DEVICES.map(({ id, controls }) => [id, controls.initial]));
  #complaint: { text: string; untilMs: number } | undefined;
  #expected: { mode: Mode; untilMs: number } | undefined;
  /** The vehicle that this console last chose. */
  #driven: string | undefined;
  #seen: { mode: Mode; inControl: boolean };

  constructor(
    private readonly client: Uplink,
    private readonly sender: IntentSender,
    readonly bindings: Bindings,
  ) {
    this.focus = client.snapshot.driven ?? client.snapshot.devices[0]!.id;
    this.#seen = { mode: client.snapshot.mode, inControl: client.inControl };
  }

  get situation(): Situation {
    const { mode, driven, devices, recording, programs = [] } = this.client.snapshot;
    return {
      mode: this.#expected && now() < this.#expected.untilMs ? this.#expected.mode : mode,
      inControl: this.client.inControl,
      hasVehicle: driven !== null,
      hasProgram: programs.length > 0,
      recording: recording.active,
      devices: devices.map(({ id }) => id),
    };
  }

  get complaint(): string | undefined {
    return this.#complaint && now() < this.#complaint.untilMs ? this.#complaint.text : undefined;
  }

  /** The keys that the focused panel, or its open page, adds. */
  get panelKeys(): readonly PanelBinding[] {
    if (this.dialog && this.dialog.type !== 'page') return [];
    return this.bindings.of(this.focus, this.dialog?.page);
  }

  keyFor(name: string): string {
    return this.bindings.global.find((binding) => binding.name === name)!.keys[0]!;
  }

  why(binding: PanelBinding): Obstacle | undefined {
    const { link, reason, telemetry } = this.client.snapshot.devices.find(({ id }) => id === this.focus)!;
    if (link !== 'live') return reason;
    return (
      (binding.moves ? whyNoMotion(this.situation) : undefined) ??
      binding.why?.(telemetry, this.ui[this.focus])
    );
  }

  complain(obstacle: Obstacle): void {
    const fixes: Partial<Record<Refusal, string>> = {
      'not-armed': `press ${this.keyFor('arm')} to arm`,
      latched: `press ${this.keyFor('arm')} then y to clear it`,
      observing: `press ${this.keyFor('take_control')} to take control`,
    };
    const whole =
      typeof obstacle === 'string'
        ? obstacle
        : [REFUSAL_TEXT[obstacle.refusal], fixes[obstacle.refusal]].filter(Boolean).join('; ');
    this.#complaint = { text: whole.charAt(0).toUpperCase() + whole.slice(1), untilMs: now() + COMPLAINT_MS };
  }

  estop(cause: string): void {
    this.client.send({ type: 'estop', cause });
    this.#expect('estop');
    this.#show(null);
  }

  /** Call on each new state from the controller. */
  follow(): void {
    const { snapshot, inControl } = this.client;
    if (snapshot.mode === this.#expected?.mode) this.#expected = undefined;
    if (snapshot.mode !== this.#seen.mode && snapshot.mode !== 'armed') this.sender.end('mode-changed');
    if (inControl !== this.#seen.inControl) {
      this.sender.end('mode-changed');
      this.#driven = undefined;
      this.focus = snapshot.driven ?? this.focus;
      this.#show(null);
    }
    this.#seen = { mode: snapshot.mode, inControl };
  }

  showFrames(frames: readonly WireFrame[]): void {
    if (this.dialog?.type === 'wire' && !this.dialog.paused) this.dialog = { ...this.dialog, frames };
  }

  /** Space, Ctrl+C and Ctrl+Z have been obeyed before they come here. */
  handle(key: JudgedKey): void {
    if (key.doubt === 'ignored' || key.name === '') return;
    const global = this.bindings.global.find(({ keys }) => keys.includes(key.name));
    const control = this.panelKeys.find(({ keys }) => keys.includes(key.name));
    if (control) this.#useControl(key, control);
    else if (this.dialog) this.#inDialog(this.dialog, key, global);
    else if (global?.drive) this.#drive(key, global);
    else if (global) this.#useGlobal(global, key);
    else if (key.name > '~')
      this.complain('that letter is not in the key table; the arrow keys drive in any layout');
  }

  enablePad(press: Extract<Judged, { type: 'pad-enable' }>): void {
    const why = whyNoDriving(this.situation) ?? (press.doubt && DOUBTS[press.doubt]);
    if (why) this.complain(why);
    else if (!this.dialog) this.sender.hand.hold(press, this.#vehicle);
  }

  get #vehicle(): string {
    return this.#driven ?? this.client.snapshot.driven ?? '';
  }

  #drive(key: JudgedKey, binding: Binding): void {
    if (key.doubt === 'wheel') return;
    const why = binding.why?.(this.situation);
    // Even a stale key is the operator reaching for the controls.
    if (!why && key.grip === 'barred') this.#takeBack();
    if (why) this.complain(why);
    else this.#hold(key, this.#vehicle, binding.drive!);
  }

  #hold(key: JudgedKey, device: string, motion: HeldMotion): void {
    if (key.grip !== 'barred') this.#complaint = undefined;
    // The reason for a stop says more than its barred repeats could.
    else if (!this.sender.forced && !this.#doubted(key))
      this.complain(`${key.name} was down already; let go and press it again`);
    this.sender.hand.hold(key, device, motion);
  }

  /** Says so if a key cannot be trusted to move, arm or clear anything. */
  #doubted({ doubt }: JudgedKey): boolean {
    if (doubt && DOUBTS[doubt]) this.complain(DOUBTS[doubt]);
    return doubt !== undefined;
  }

  #takeBack(): void {
    if (this.client.snapshot.programs?.some(({ allowed }) => allowed))
      this.client.send({ type: 'revoke', why: 'taken-back' });
  }

  #inDialog(dialog: Dialog, key: JudgedKey, global: Binding | undefined): void {
    const toggles = (dialog.type === 'help' || dialog.type === 'wire') && global?.name === dialog.type;
    if (key.name === 'esc' || toggles) return key.again === 'yes' ? undefined : this.#show(closed(dialog));
    if (
      (dialog.type === 'page' && global?.name === 'arm') ||
      (global?.name === 'help' && !('from' in dialog))
    )
      return this.#useGlobal(global, key);
    // No dialog stands between the operator and taking over from a program.
    if ((global?.drive && key.doubt !== 'wheel') || global?.name === 'stop') this.#takeBack();
    const outcome = answerDialog(dialog, key);
    const sends = outcome.accept ?? (outcome.action && 'send' in outcome.action);
    const moves = 'moves' in dialog && dialog.moves;
    if (sends && (key.again === 'yes' || ((moves || key.doubt === 'bunch') && this.#doubted(key)))) return;
    this.#show(outcome.dialog);
    outcome.accept?.();
    if (outcome.action) this.#perform(outcome.action, moves);
    if (outcome.complaint) this.complain(outcome.complaint);
  }

  #useControl(key: JudgedKey, control: PanelBinding): void {
    const why = this.why(control);
    if (why) return this.complain(why);
    const { telemetry } = this.client.snapshot.devices.find(({ id }) => id === this.focus)!;
    const action = control.run(telemetry, this.ui[this.focus]);
    if ('hold' in action) return this.#hold(key, this.focus, { command: action.hold });
    const moves = control.moves ?? false;
    const refused = moves ? key.again !== 'no' || this.#doubted(key) : key.again === 'yes';
    if (!refused || 'ui' in action) this.#perform(action, moves);
  }

  #perform(action: Action<unknown>, moves: boolean): void {
    const device = this.focus;
    this.#complaint = undefined;
    if ('confirm' in action)
      this.#confirm(action.confirm, moves, () => this.#perform({ send: action.send }, moves));
    else if ('ask' in action)
      this.#show({ type: 'ask', question: action, typed: '', moves, from: this.dialog });
    else if ('page' in action) this.#show({ type: 'page', page: action.page });
    else if ('ui' in action) this.ui = { ...this.ui, [device]: { ...this.ui[device], ...action.ui } };
    else if ('send' in action)
      this.client.send({ type: 'command', device, command: action.send, atMs: this.client.stamp() });
  }

  #useGlobal(binding: Binding, key: JudgedKey): void {
    const { name } = binding;
    const { mode, devices } = this.situation;
    if (key.again === 'yes' && name !== 'faster' && name !== 'slower') return;
    // Stops go out whatever this console believes the state to be.
    const why = name === 'disarm' || name === 'stop' ? undefined : binding.why?.(this.situation);
    if (why) return this.complain(why);
    if ((name === 'arm' || name === 'hand_over') && this.#doubted(key)) return;
    this.#complaint = undefined;
    if (binding.focus) return this.#focusOn(binding.focus);
    switch (name) {
      case 'arm':
        if (mode !== 'estop') return this.#ask('arm', 'armed');
        return this.#confirm('Clear the e-stop? Check the machines first. This does not arm.', true, () =>
          this.#ask('clear', 'disarmed'),
        );
      case 'disarm':
        this.client.disarm('operator');
        return mode === 'armed' ? this.#expect('disarmed') : this.sender.end('stop-key');
      case 'stop':
        this.#takeBack();
        return this.sender.end('stop-key');
      case 'hand_over':
        return this.#handOver();
      case 'faster':
      case 'slower':
        return this.client.send({ type: 'limit', steps: name === 'faster' ? 1 : -1 });
      case 'next_panel':
        return this.#focusOn(devices[(devices.indexOf(this.focus) + 1) % devices.length]!);
      case 'take_control': {
        const { holder } = this.client.snapshot;
        const take = (): void => this.client.send({ type: 'take', force: holder !== null });
        return holder
          ? this.#confirm(`Take control from ${holder.name}? Everything is disarmed first.`, false, take)
          : take();
      }
      case 'marker':
        return this.client.send({ type: 'marker' });
      case 'wire':
        return this.#show({ type: 'wire', frames: [], paused: false, back: 0 });
      case 'help':
        return this.#show({ type: 'help', from: this.dialog });
    }
  }

  #handOver(): void {
    const programs = this.client.snapshot.programs ?? [];
    const choices = programs.slice(0, 9).map(({ client, name }) => ({
      label: name,
      accept: () => {
        this.sender.end('handed-over');
        this.client.send({ type: 'allow', program: client, atMs: this.client.stamp() });
      },
    }));
    if (choices.length === 1) return choices[0]!.accept();
    this.#show({
      type: 'choose',
      question: 'Hand over to which program?',
      choices,
      moves: true,
      from: this.dialog,
    });
  }

  #focusOn(device: string): void {
    this.focus = device;
    if (!deviceNamed(device)!.vehicle || !this.client.inControl) return;
    this.sender.end('refocused');
    this.#driven = device;
    this.client.send({ type: 'select', device });
  }

  #ask(type: 'arm' | 'clear', mode: Mode): void {
    this.#expect(mode);
    this.client.send({ type, atMs: this.client.stamp() });
  }

  #expect(mode: Mode): void {
    this.sender.end('stop-key');
    this.#expected = { mode, untilMs: now() + EXPECT_MS + this.client.transitMs };
  }

  #confirm(question: string, moves: boolean, accept: () => void): void {
    this.#show({ type: 'confirm', question, moves, accept, from: this.dialog });
  }

  #show(dialog: Dialog | null): void {
    const wire = dialog?.type === 'wire';
    if (wire !== (this.dialog?.type === 'wire'))
      this.client.send({ type: 'wire', device: wire ? this.focus : null });
    if (dialog) this.sender.end('dialog');
    this.dialog = dialog;
  }
}
