import { now } from '../../base/time.js';
import type { Situation } from '../../config/key-table.js';
import type { DeviceView } from '../../devices/status.js';
import type { Mode } from '../../safety/supervisor.js';
import type { IntentSender, Uplink } from './intent-sender.js';

/** How long the mode that was just asked for is assumed, beyond the round trip, so that the next key need not wait. */
const EXPECT_MS = 300;

/** What this console asks of the controller, and what it takes the state to be until the answer comes. */
export class Requests {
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
      recording: recording.active,
      devices: devices.map(({ id }) => id),
    };
  }

  get vehicle(): string {
    return this.#driven ?? this.client.snapshot.driven ?? '';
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
    return changedHands;
  }

  estop(cause: string): void {
    this.client.send({ type: 'estop', cause });
    this.#expect('estop');
  }

  ask(type: 'arm' | 'clear'): void {
    this.#expect(type === 'arm' ? 'armed' : 'disarmed');
    this.client.send({ type, atMs: this.client.stamp() });
  }

  disarm(): void {
    this.client.disarm('operator');
    if (this.situation.mode === 'armed') this.#expect('disarmed');
    else this.sender.end('stop-key');
  }

  /** Ends the operator's motion and a program's. */
  stop(): void {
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

  select(device: string): void {
    this.sender.end('refocused');
    this.#driven = device;
    this.client.send({ type: 'select', device });
  }

  command(device: string, command: string): void {
    this.client.send({ type: 'command', device, command, atMs: this.client.stamp() });
  }

  #expect(mode: Mode): void {
    this.sender.end('stop-key');
    this.#expected = { mode, untilMs: now() + EXPECT_MS + this.client.transitMs };
  }
}
