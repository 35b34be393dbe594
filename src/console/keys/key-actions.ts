import { now } from '../../base/time.js';
import type { WireFrame } from '../../client/snapshot.js';
import {
  type Binding,
  type Bindings,
  NOT_IN_CONTROL,
  type PanelBinding,
  type Situation,
  whyNoMotion,
} from '../../config/key-table.js';
import type { Action } from '../../devices/controls.js';
import { deviceNamed, DEVICES } from '../../devices/index.js';
import type { Mode } from '../../safety/supervisor.js';
import type { Input, Key } from '../terminal/decoder.js';
import type { Dialog } from '../view/view.js';
import { answerDialog, closed } from './dialogs.js';
import type { Pilot, Uplink } from './intent-sender.js';

const COMPLAINT_MS = 4000;
/** How long the mode that was just asked for is assumed, so that the next key need not wait for the reply. */
const EXPECT_MS = 300;

/** Turns keys into requests, and keeps the console's own state: focus, dialog and cursors. */
export class Operator {
  focus: string;
  dialog: Dialog | null = null;
  ui: Record<string, unknown> = Object.fromEntries(DEVICES.map(({ id, controls }) => [id, controls.initial]));
  #complaint: { text: string; untilMs: number } | undefined;
  #expected: { mode: Mode; untilMs: number } | undefined;

  #seen: { mode: Mode; inControl: boolean };

  constructor(
    private readonly client: Uplink,
    private readonly pilot: Pilot,
    readonly bindings: Bindings,
  ) {
    this.focus = client.snapshot.driven ?? client.snapshot.devices[0]!.id;
    this.#seen = { mode: client.snapshot.mode, inControl: client.inControl };
  }

  get situation(): Situation {
    const { mode, driven, devices, recording } = this.client.snapshot;
    return {
      mode: this.#expected && now() < this.#expected.untilMs ? this.#expected.mode : mode,
      inControl: this.client.inControl,
      hasVehicle: driven !== null,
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

  why(binding: PanelBinding): string | undefined {
    const { link, reason, telemetry } = this.client.snapshot.devices.find(({ id }) => id === this.focus)!;
    if (link !== 'live') return reason;
    return (
      (binding.moves ? whyNoMotion(this.situation) : undefined) ??
      binding.why?.(telemetry, this.ui[this.focus])
    );
  }

  complain(text: string): void {
    const fixes: Record<string, string> = {
      ['not armed']: `press ${this.keyFor('arm')} to arm`,
      ['the e-stop is latched']: `press ${this.keyFor('arm')} then y to clear it`,
      [NOT_IN_CONTROL]: `press ${this.keyFor('take_control')} to take control`,
    };
    const whole = text in fixes ? `${text}; ${fixes[text]}` : text;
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
    if (snapshot.mode !== this.#seen.mode && snapshot.mode !== 'armed') this.pilot.cancel();
    if (inControl !== this.#seen.inControl) {
      this.pilot.cancel();
      this.pilot.driven = undefined;
      this.focus = snapshot.driven ?? this.focus;
      this.#show(null);
    }
    this.#seen = { mode: snapshot.mode, inControl };
  }

  showFrames(frames: readonly WireFrame[]): void {
    if (this.dialog?.type === 'wire' && !this.dialog.paused) this.dialog = { ...this.dialog, frames };
  }

  /** Space, Ctrl+C and Ctrl+Z never come here. Without `trusted`, a key is noted and does nothing. */
  handle(input: Input, trusted: boolean): void {
    if (input.type === 'answer') return this.pilot.watch.answered(now());
    if (input.type === 'paste') this.complain('pasted text is ignored');
    if (input.type !== 'key') return this.pilot.cancel();
    this.pilot.observe(input);
    if (input.phase === 'release' || input.name === '') return;

    const global = this.bindings.global.find(({ keys }) => keys.includes(input.name));
    const control = this.panelKeys.find(({ keys }) => keys.includes(input.name));
    const repeats = this.pilot.isEcho(input);
    const usable = trusted && this.pilot.fresh;

    if (global?.drive) this.#drive(input, global, usable && !this.dialog);
    else if (control) return this.#useControl(input, control, usable, repeats);
    else this.pilot.otherKey();
    if (!usable) return;
    if (this.dialog) this.#inDialog(this.dialog, input, global, control, repeats);
    else if (global) this.#useGlobal(global, input.phase === 'repeat');
    else if (input.name > '~')
      this.complain('that letter is not in the key table; the arrow keys drive in any layout');
  }

  #drive(key: Key, binding: Binding, usable: boolean): void {
    const why = binding.why?.(this.situation);
    if (why && usable) this.complain(why);
    this.pilot.hold(key, this.pilot.vehicle ?? '', binding.drive!, usable && !why);
  }

  #inDialog(
    dialog: Dialog,
    key: Key,
    global: Binding | undefined,
    control: PanelBinding | undefined,
    repeats: boolean,
  ): void {
    const toggles = (dialog.type === 'help' || dialog.type === 'wire') && global?.name === dialog.type;
    if (key.name === 'esc' || toggles) return key.phase === 'repeat' ? undefined : this.#show(closed(dialog));
    if (control) return this.#useControl(key, control, true, repeats);
    if (
      (dialog.type === 'page' && global?.name === 'arm') ||
      (global?.name === 'help' && !('from' in dialog))
    )
      return this.#useGlobal(global, key.phase === 'repeat');
    const outcome = answerDialog(dialog, key);
    if (outcome.dialog?.type !== dialog.type || outcome.action) this.pilot.useUp(key);
    this.#show(outcome.dialog);
    outcome.accept?.();
    if (outcome.action) this.#perform(outcome.action);
    if (outcome.complaint) this.complain(outcome.complaint);
  }

  #useControl(key: Key, control: PanelBinding, usable: boolean, repeats: boolean): void {
    const why = this.why(control);
    if (why && usable) this.complain(why);
    const { telemetry } = this.client.snapshot.devices.find(({ id }) => id === this.focus)!;
    const action = why ? undefined : control.run(telemetry, this.ui[this.focus]);
    if (action && 'hold' in action)
      return this.pilot.hold(key, this.focus, { command: action.hold }, usable && !repeats);
    // It may be a hold key that is refused for now, and must not start by itself once it is allowed.
    if (!action && control.moves) return this.pilot.hold(key, this.focus, { command: '' }, false);
    this.pilot.otherKey();
    if (!action || !usable || (repeats && (control.moves || key.phase === 'repeat') && !('ui' in action)))
      return;
    if (!('ui' in action)) this.pilot.useUp(key);
    this.#perform(action);
  }

  #perform(action: Action<unknown>): void {
    const device = this.focus;
    this.#complaint = undefined;
    if ('confirm' in action) this.#confirm(action.confirm, () => this.#perform({ send: action.send }));
    else if ('ask' in action) this.#show({ type: 'ask', question: action, typed: '', from: this.dialog });
    else if ('page' in action) this.#show({ type: 'page', page: action.page });
    else if ('ui' in action)
      this.ui = { ...this.ui, [device]: { ...(this.ui[device] as object), ...action.ui } };
    else if ('send' in action)
      this.client.send({ type: 'command', device, command: action.send, atMs: this.client.stamp() });
  }

  #useGlobal(binding: Binding, repeat: boolean): void {
    const { name } = binding;
    const { mode, devices } = this.situation;
    if (binding.drive || (repeat && binding.label !== 'limit')) return;
    // Stops go out whatever this console believes the state to be.
    const why = name === 'disarm' || name === 'stop' ? undefined : binding.why?.(this.situation);
    if (why) return this.complain(why);
    this.#complaint = undefined;
    if (binding.focus) return this.#focusOn(binding.focus);
    switch (name) {
      case 'arm':
        if (mode !== 'estop') return this.#ask('arm', 'armed');
        return this.#confirm('Clear the e-stop? Check the machines first. This does not arm.', () =>
          this.#ask('clear', 'disarmed'),
        );
      case 'disarm':
        this.client.send({ type: 'disarm', cause: 'by the operator' });
        return mode === 'armed' ? this.#expect('disarmed') : this.pilot.cancel();
      case 'stop':
        return this.pilot.cancel();
      case 'faster':
      case 'slower':
        return this.client.send({ type: 'limit', steps: name === 'faster' ? 1 : -1 });
      case 'next_panel':
        return this.#focusOn(devices[(devices.indexOf(this.focus) + 1) % devices.length]!);
      case 'take_control': {
        const { holder } = this.client.snapshot;
        const take = (): void => this.client.send({ type: 'take', force: holder !== null });
        return holder
          ? this.#confirm(`Take control from ${holder.name}? Everything is disarmed first.`, take)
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

  #focusOn(device: string): void {
    this.focus = device;
    if (!deviceNamed(device)!.vehicle || !this.client.inControl) return this.pilot.cancelCommand();
    this.pilot.cancel();
    this.pilot.driven = device;
    this.client.send({ type: 'select', device });
  }

  #ask(type: 'arm' | 'clear', mode: Mode): void {
    this.#expect(mode);
    this.client.send({ type, atMs: this.client.stamp() });
  }

  #expect(mode: Mode): void {
    this.pilot.cancel();
    this.#expected = { mode, untilMs: now() + EXPECT_MS };
  }

  #confirm(question: string, accept: () => void): void {
    this.#show({ type: 'confirm', question, accept, from: this.dialog });
  }

  #show(dialog: Dialog | null): void {
    const wire = dialog?.type === 'wire';
    if (wire !== (this.dialog?.type === 'wire'))
      this.client.send({ type: 'wire', device: wire ? this.focus : null });
    if (dialog) this.pilot.cancel();
    this.dialog = dialog;
  }
}
