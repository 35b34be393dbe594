import { now } from '../../base/time.js';
import type { Situation } from '../../config/key-table.js';
import { kindOf } from '../../devices/index.js';
import type { DeviceView } from '../../devices/status.js';
import type { Mode } from '../../safety/supervisor.js';
import type { CameraView } from '../view/view.js';
import type { IntentSender, Uplink } from './intent-sender.js';

/** After asking for a mode, the console assumes it for a round trip plus this, so that the next key need not wait. */
const EXPECT_MS = 300;
const OBSERVER_STOPS_REVISION = 3;

/** What the keys and the screen need of a camera. Its code is loaded only when one is named. */
export interface CameraControls {
  readonly required: boolean;
  /** The picture on the screen is under a second old. */
  readonly fresh: boolean;
  readonly view: CameraView;
  show(wanted: boolean): void;
  toggle(): void;
  save(): void;
}

/** What this console asks of the controller, and what it takes the state to be until the answer comes. */
export class Requests {
  camera: CameraControls | undefined;
  #expected: { mode: Mode; untilMs: number } | undefined;
  /** The vehicle that this console last chose. */
  #driven: string | undefined;
  #seen: { mode: Mode; inControl: boolean };

  constructor(
    private readonly client: Uplink,
    private readonly sender: IntentSender,
  ) {
    this.#seen = { mode: client.snapshot.mode, inControl: client.inControl };
  }

  get situation(): Situation {
    const { mode, driven, devices, recording, programs = [] } = this.client.snapshot;
    return {
      mode: this.#expected && now() < this.#expected.untilMs ? this.#expected.mode : mode,
      inControl: this.client.inControl,
      hasVehicle: driven !== null,
      hasProgram: programs.length > 0,
      guarded: devices.some(({ id, obstacles }) => id === this.vehicle && obstacles?.guarded),
      recording: recording.active,
      camera: this.camera && (this.camera.required && !this.camera.fresh ? 'lacking' : 'named'),
      devices: devices.map(({ id }) => id),
    };
  }

  get vehicle(): string {
    return this.#driven ?? this.client.snapshot.driven ?? '';
  }

  /** Whether the controller obeys this console's stop and disarm keys. */
  get mayStop(): boolean {
    return this.client.inControl || (this.client.welcome.revision ?? 0) >= OBSERVER_STOPS_REVISION;
  }

  /** The vehicle that a program is driving now, if any. */
  get programVehicle(): string | undefined {
    const device = this.client.snapshot.programs?.find(({ allowed }) => allowed)?.device;
    return device && kindOf(this.device(device))?.vehicle ? device : undefined;
  }

  device(id: string): DeviceView {
    return this.client.snapshot.devices.find((device) => device.id === id)!;
  }

  /** Call on each new state. Returns whether this console has gained or lost control. */
  follow(): boolean {
    const { snapshot, inControl } = this.client;
    const changedHands = inControl !== this.#seen.inControl;
    if (snapshot.mode === this.#expected?.mode) this.#expected = undefined;
    if (changedHands || (snapshot.mode !== this.#seen.mode && snapshot.mode !== 'armed'))
      this.sender.end('mode-changed');
    if (changedHands) this.#driven = undefined;
    this.#seen = { mode: snapshot.mode, inControl };
    this.#followProgram();
    return changedHands;
  }

  /** With an `id`, the controller replies once the devices have it. */
  estop(cause: string, more: { id?: number; by?: string } = {}): void {
    this.client.send({ type: 'estop', cause, ...more });
    this.#expect('estop');
  }

  arm(): void {
    this.#expect('armed');
    this.client.send({ type: 'arm', atMs: this.client.stamp(), ...(this.camera?.fresh && { seeing: true }) });
  }

  /** `estopSerial` says which causes the operator was asked about. */
  clear(estopSerial: number): void {
    this.#expect('disarmed');
    this.client.send({ type: 'clear', atMs: this.client.stamp(), estopSerial });
  }

  disarm(): void {
    this.client.disarm('operator');
    if (this.situation.mode === 'armed') this.#expect('disarmed');
    else this.sender.end('stop-key');
  }

  /** Disarms for a reason that is not the operator's. */
  disarmFor(cause: string): void {
    this.client.send({ type: 'disarm', cause });
    this.#expect('disarmed');
  }

  /** Ends the operator's motion and a program's, even from a console that only observes. */
  stop(): void {
    if (!this.client.inControl) return this.client.send({ type: 'release', all: true });
    this.takeBack();
    this.sender.end('stop-key');
  }

  takeBack(): void {
    this.sender.revoke('taken-back');
  }

  handOver(program: number): void {
    this.sender.end('handed-over');
    this.client.send({ type: 'allow', program, atMs: this.client.stamp() });
  }

  /** While a program drives a vehicle, that one stays the driven one. */
  select(device: string): void {
    if (this.programVehicle) return;
    this.sender.end('refocused');
    this.#driven = device;
    this.client.send({ type: 'select', device });
  }

  command(device: string, command: string): void {
    this.client.send({ type: 'command', device, command, atMs: this.client.stamp() });
  }

  /**
   * Makes a program's vehicle the driven one. The controller does that itself, unless it is of an earlier
   * release or the program moves the vehicle with a held command.
   */
  #followProgram(): void {
    const device = this.programVehicle;
    if (!device || !this.client.inControl) return;
    this.#driven = undefined;
    if (device === this.client.snapshot.driven) return;
    this.#driven = device;
    this.client.send({ type: 'select', device });
  }

  #expect(mode: Mode): void {
    this.sender.end('stop-key');
    this.#expected = { mode, untilMs: now() + EXPECT_MS + this.client.transitMs };
  }
}
