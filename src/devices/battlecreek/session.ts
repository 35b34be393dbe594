import { randomInt } from 'node:crypto';
import { messageOf } from '../../base/errors.js';
import { indexes } from '../../base/range.js';
import { every } from '../../base/ticker.js';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Delivery, Listener } from '../device.js';
import { decodePacket, DocumentSplitter, encodePacket, nodeInfo, type Packet } from './daylite.js';
import { MotorStops, STEADY_OFF_MS } from './motor-stops.js';
import { Outputs } from './outputs.js';
import {
  COMMAND_TOPICS,
  DIALECTS,
  digitalPacket,
  type DigitalSetting,
  drives,
  motorPackets,
  MOTORS,
  servoPacket,
} from './protocol.js';
import { peekStateTopic, readState, STATE_TOPICS } from './states.js';
import type { Dialect, MotorCommand, RobotState } from './types.js';

const SILENCE_MS = 1000;
/** A silent connection may be dead without our knowing, so it is replaced after this long. */
const REDIAL_MS = 3000;
const CHECK_EVERY_MS = 100;
const RESEND_STOP_MS = 200;
const CONFIRM_TIMEOUT_MS = 1000;
const LAST_STATE_MS = 300;
export const NO_ROBOT = 'the hub sends no robot state; check that the robot server is running';

const emptyState = (): RobotState => ({
  motors: [],
  servos: [],
  analog: [],
  pullups: [],
  digital: [],
  outputs: [],
  batteryV: null,
});

/**
 * Our node on the daylite hub. The robot has no watchdog, so this keeps track of each motor that it
 * started and repeats each stop until the robot's own state confirms it, across reconnections too.
 */
export class Session {
  /** While nothing that we started is running, this is up to 100 ms old unless `refresh` is called first. */
  state = emptyState();
  /** When each part of the state last arrived. */
  readonly heardAt = new Map<string, number>();
  dialect: Dialect | undefined;
  ready = false;
  readonly outputs = new Outputs();
  readonly #motors = new MotorStops();
  readonly #link: Link;
  readonly #forced: Dialect | undefined;
  readonly #observer: Listener;
  readonly #id = randomInt(1, 2 ** 31);
  /** The newest state of each topic. Decoding all 60 a second would cost more than the rest of the controller. */
  readonly #unread = new Map<string, Buffer>();
  /** Servo commands that no state has shown yet. One may still be on its way, and no stop recalls it. */
  readonly #servoGoals = new Map<number, number>();
  #documents = new DocumentSplitter();
  #motorsAt = 0;
  #stopSentAt = 0;
  #stopChecks: (() => void) | undefined;
  #silenceCheck: NodeJS.Immediate | undefined;

  constructor(link: Link, forced: Dialect | undefined, observer: Listener) {
    this.#link = link;
    this.#observer = observer;
    this.dialect = this.#forced = forced;
    link.on('open', () => {
      this.#documents = new DocumentSplitter();
      this.#motorsAt = now();
      this.#write([nodeInfo('roverdeck', this.#id, STATE_TOPICS, COMMAND_TOPICS)]);
      this.#motors.reconnected();
      this.outputs.lowerAll();
      this.#sendStops();
      this.#stopChecks = every(CHECK_EVERY_MS, () => this.#check());
    });
    link.on('data', (chunk) => this.#read(chunk));
    link.on('down', () => {
      this.dispose();
      this.#motors.stop(this.#motors.running);
    });
  }

  get stopOverdue(): boolean {
    return this.#motors.overdue(CONFIRM_TIMEOUT_MS, now());
  }

  get stopping(): boolean {
    return this.#motors.stopping.length > 0 || this.outputs.lowering;
  }

  /** Marks what another process started as ours to stop. Its commands may still be on their way. */
  adopt(motors: readonly number[], outputs: readonly number[]): void {
    for (const port of motors) this.#motors.adopt(port);
    for (const port of outputs) this.outputs.set(port, 'high', now());
  }

  /** Brings `state` up to the newest that has arrived. */
  refresh(): void {
    const documents = [...this.#unread.values()];
    this.#unread.clear();
    for (const document of documents) this.#receive(document);
  }

  /** Sends what `build` makes for the robot's dialect, or throws and sends none of it. */
  publish(build: (dialect: Dialect) => Packet | Packet[]): void {
    if (!this.ready) throw new Error('the robot is not connected');
    if (!this.#write([build(this.dialect!)].flat())) throw new Error('the link is backed up');
  }

  setMotors(commands: ReadonlyMap<number, MotorCommand>): void {
    this.refresh();
    const positions = this.state.motors.map(({ position }) => position);
    this.publish((dialect) => motorPackets(dialect, commands, positions));
    for (const [port, command] of commands) this.#motors.start(port, drives(this.dialect!, command));
  }

  setServo(port: number, position: number): void {
    this.publish((dialect) => servoPacket(dialect, port, position));
    this.#servoGoals.set(port, position);
  }

  setDigital(port: number, setting: DigitalSetting): void {
    this.publish((dialect) => digitalPacket(dialect, port, setting));
    this.outputs.set(port, setting, now());
  }

  /** Stops these motors, by default those we started. `sent` means that they read off, but were never seen to run. */
  async stopMotors(ports: readonly number[] = this.#motors.running): Promise<Delivery> {
    this.#motors.stop(ports);
    this.#sendStops();
    this.refresh();
    const askedAt = now();
    const awaited = this.#motors.stopping;
    const done = (): boolean => !this.#motors.stopping.some((port) => awaited.includes(port));
    const failed = (): boolean => !this.ready || (now() - askedAt >= CONFIRM_TIMEOUT_MS && this.stopOverdue);
    await until(STEADY_OFF_MS + LAST_STATE_MS, () => done() || failed());
    if (!done()) return 'undelivered';
    return this.#motors.proven(awaited) ? 'acknowledged' : 'sent';
  }

  /** Stops our motors, or with `everything` all four, and lowers the outputs that we raised. */
  async makeSafe(everything = false): Promise<Delivery> {
    if (this.ready || this.outputs.raised.length > 0) this.outputs.lowerAll();
    const [delivery, lowered] = await Promise.all([
      this.stopMotors(everything ? indexes(MOTORS) : undefined),
      until(CONFIRM_TIMEOUT_MS, () => !this.outputs.lowering || !this.ready).then(
        () => !this.outputs.lowering,
      ),
    ]);
    if (!lowered) return 'undelivered';
    const unseen = this.outputs.used || this.#servoGoals.size > 0;
    return delivery === 'acknowledged' && unseen ? 'sent' : delivery;
  }

  dispose(): void {
    this.#stopChecks?.();
    clearImmediate(this.#silenceCheck);
    this.#unread.clear();
    this.ready = false;
  }

  /** Whether each state must be decoded as it arrives. */
  get #eager(): boolean {
    return !this.ready || this.#motors.active || this.outputs.lowering;
  }

  #write(packets: readonly Packet[]): boolean {
    return this.#link.write(...packets.map((packet) => encodePacket(packet, this.#id, now())));
  }

  /** While the dialect is unknown, a stop goes out in all three. A robot ignores the other two. */
  #sendStops(): void {
    const off = new Map(this.#motors.stopping.map((port) => [port, { mode: 'off' } as const]));
    const pins = this.outputs.unsent;
    const dialects = off.size === 0 ? [] : this.dialect ? [this.dialect] : DIALECTS;
    const packets = [
      ...dialects.flatMap((dialect) => motorPackets(dialect, off)),
      ...pins.map((port) => digitalPacket('battlehill', port, 'low')),
    ];
    if (packets.length === 0 || !this.#write(packets)) return;
    this.#stopSentAt = now();
    this.#motors.sent(now());
    for (const port of pins) this.outputs.set(port, 'low', now());
  }

  #check(): void {
    this.refresh();
    // After a stall, timers run before input is read. The immediate lets waiting states in first.
    if (now() - this.#motorsAt >= SILENCE_MS) this.#silenceCheck = setImmediate(() => this.#checkSilence());
    if (now() - this.#stopSentAt >= RESEND_STOP_MS) this.#sendStops();
  }

  #checkSilence(): void {
    this.refresh();
    const silentMs = now() - this.#motorsAt;
    if (silentMs < SILENCE_MS) return;
    if (silentMs >= REDIAL_MS) return this.#link.drop(NO_ROBOT);
    this.ready = false;
    if (this.#motors.running.length > 0) void this.stopMotors();
    this.#observer.down(NO_ROBOT);
    // TCP sends again ever more slowly, so a stop gets through sooner on a new connection.
    if (this.#link.hurried()) this.#link.drop(NO_ROBOT);
  }

  #read(chunk: Uint8Array): void {
    const eager = this.#eager;
    try {
      for (const document of this.#documents.push(chunk)) {
        const topic = peekStateTopic(document);
        if (topic !== undefined && !eager) this.#unread.set(topic, document);
        else {
          if (topic !== undefined) this.#unread.delete(topic);
          this.#receive(document);
        }
      }
    } catch (error) {
      this.#observer.received(chunk.subarray(0, 16), false);
      this.#link.drop(`${messageOf(error)}; check that this is a daylite hub`);
    }
  }

  #receive(document: Uint8Array): void {
    const packet = decodePacket(document);
    const update = packet ? readState(packet) : 'malformed';
    this.#observer.received(document, update !== 'malformed');
    if (typeof update === 'string') return;
    this.state = { ...this.state, ...update.state };
    for (const part of Object.keys(update.state)) this.heardAt.set(part, now());
    // battlehill reads 1500 back as 1499.
    for (const [port, goal] of this.#servoGoals)
      if (Math.abs(goal - (update.state.servos?.[port] ?? Infinity)) <= 2) this.#servoGoals.delete(port);
    if (!update.dialect) return;

    if (update.dialect === 'battlehill') {
      const { digital, outputs } = this.state;
      this.state.digital = digital.map((input, port) =>
        outputs[port] ? (this.outputs.levels.get(port) ?? false) : input,
      );
    }
    this.dialect = this.#forced ?? update.dialect;
    this.#motorsAt = now();
    this.#motors.observe(this.state.motors, now());
    if (this.ready) return this.outputs.heard(now());
    this.ready = true;
    // With no robot behind the hub, a level that was written is lost, and no state would show that.
    if (this.outputs.lowering) this.outputs.lowerAll();
    this.#sendStops();
    this.#observer.up();
  }
}
