import { randomInt } from 'node:crypto';
import { messageOf } from '../../base/errors.js';
import { indexes } from '../../base/range.js';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Delivery, Listener } from '../device.js';
import { decodePacket, DocumentSplitter, encodePacket, nodeInfo, type Packet } from './daylite.js';
import { COMMAND_TOPICS, digitalPacket, type DigitalSetting, motorPackets, MOTORS } from './protocol.js';
import { readState, STATE_TOPICS } from './states.js';
import type { Dialect, MotorCommand, RobotState } from './types.js';

const SILENCE_MS = 1000;
/** A silent connection may be dead without our knowing, so it is replaced after this long. */
const REDIAL_MS = 3000;
const CHECK_EVERY_MS = 100;
/** A state this soon after a stop may be from before the start, and a close this soon loses the stop. */
const CONFIRM_AFTER_MS = 60;
const RESEND_STOP_MS = 200;
const CONFIRM_TIMEOUT_MS = 1000;
const DIALECTS: readonly Dialect[] = ['numbered', 'named', 'battlehill'];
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
  state = emptyState();
  /** When each part of the state last arrived. */
  readonly heardAt = new Map<string, number>();
  dialect: Dialect | undefined;
  ready = false;
  /** Digital outputs that we raised. */
  readonly drivenHigh = new Set<number>();
  readonly #link: Link;
  readonly #forced: Dialect | undefined;
  readonly #observer: Listener;
  readonly #id = randomInt(1, 2 ** 31);
  readonly #running = new Set<number>();
  /** Ports whose stop is not confirmed, with the time when it first left on this connection. */
  readonly #stopping = new Map<number, number>();
  #documents = new DocumentSplitter();
  #motorsAt = 0;
  #stopSentAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(link: Link, forced: Dialect | undefined, observer: Listener) {
    this.#link = link;
    this.#observer = observer;
    this.dialect = this.#forced = forced;
    link.on('open', () => {
      this.#documents = new DocumentSplitter();
      this.#motorsAt = now();
      this.#write(nodeInfo('roverdeck', this.#id, STATE_TOPICS, COMMAND_TOPICS));
      this.#sendStops();
      this.#timer = setInterval(() => this.#check(), CHECK_EVERY_MS);
    });
    link.on('data', (chunk) => this.#read(chunk));
    link.on('down', () => {
      this.dispose();
      for (const port of [...this.#running, ...this.#stopping.keys()]) this.#stopping.set(port, Infinity);
      this.#running.clear();
    });
  }

  get stopOverdue(): boolean {
    return [...this.#stopping.values()].some((sentAt) => now() - sentAt > CONFIRM_TIMEOUT_MS);
  }

  get stopping(): boolean {
    return this.#stopping.size > 0;
  }

  adopt(motors: readonly number[], outputs: readonly number[]): void {
    for (const port of motors) this.#running.add(port);
    for (const port of outputs) this.drivenHigh.add(port);
  }

  /** Sends what `build` makes for the robot's dialect, or throws. */
  publish(build: (dialect: Dialect) => Packet | Packet[]): void {
    if (!this.ready) throw new Error('the robot is not connected');
    const packets = [build(this.dialect!)].flat();
    if (!packets.every((packet) => this.#write(packet))) throw new Error('the link is backed up');
  }

  setMotors(commands: ReadonlyMap<number, MotorCommand>): void {
    this.publish((dialect) => {
      const packets = motorPackets(
        dialect,
        commands,
        this.state.motors.map(({ position }) => position),
      );
      for (const port of commands.keys()) {
        this.#stopping.delete(port);
        this.#running.add(port);
      }
      return packets;
    });
  }

  setDigital(port: number, setting: DigitalSetting): void {
    this.publish((dialect) => digitalPacket(dialect, port, setting));
    if (setting === 'high') this.drivenHigh.add(port);
    else if (setting !== 'out') this.drivenHigh.delete(port);
  }

  /** Stops these motors, by default those we started, and waits until the state shows them off. */
  async stopMotors(ports: readonly number[] = [...this.#running]): Promise<Delivery> {
    for (const port of ports) {
      this.#running.delete(port);
      if (!this.#stopping.has(port)) this.#stopping.set(port, Infinity);
    }
    this.#sendStops();
    await until(CONFIRM_TIMEOUT_MS, () => this.#stopping.size === 0 || !this.ready);
    return this.#stopping.size === 0 ? 'acknowledged' : 'undelivered';
  }

  /** Stops our motors, or with `everything` all four, and lowers the outputs that we raised. */
  async makeSafe(everything = false): Promise<Delivery> {
    const raised = [...this.drivenHigh];
    for (const port of raised) this.#write(digitalPacket('battlehill', port, 'low'));
    const sentAt = now();
    const lowered = (): boolean =>
      raised.every((port) => this.#motorsAt > sentAt + CONFIRM_AFTER_MS && !this.state.digital[port]);
    const [delivery] = await Promise.all([
      this.stopMotors(everything ? indexes(MOTORS) : undefined),
      until(CONFIRM_TIMEOUT_MS, () => lowered() || !this.ready),
    ]);
    if (!lowered()) return 'undelivered';
    for (const port of raised) this.drivenHigh.delete(port);
    return delivery;
  }

  dispose(): void {
    clearInterval(this.#timer);
    this.ready = false;
  }

  #write(packet: Packet): boolean {
    return this.#link.write(encodePacket(packet, this.#id, now()));
  }

  /** While the dialect is unknown, a stop goes out in all three. A robot ignores the other two. */
  #sendStops(): void {
    if (this.#stopping.size === 0) return;
    const off = new Map([...this.#stopping.keys()].map((port) => [port, { mode: 'off' } as const]));
    const packets = (this.dialect ? [this.dialect] : DIALECTS).flatMap((dialect) =>
      motorPackets(dialect, off),
    );
    if (!packets.every((packet) => this.#write(packet))) return;
    this.#stopSentAt = now();
    for (const [port, sentAt] of this.#stopping) this.#stopping.set(port, Math.min(sentAt, now()));
  }

  #check(): void {
    const silentMs = now() - this.#motorsAt;
    if (silentMs >= REDIAL_MS) return this.#link.drop(NO_ROBOT);
    if (silentMs >= SILENCE_MS) {
      this.ready = false;
      if (this.#running.size > 0) void this.stopMotors();
      this.#observer.down(NO_ROBOT);
    }
    if (now() - this.#stopSentAt >= RESEND_STOP_MS) this.#sendStops();
  }

  #read(chunk: Uint8Array): void {
    try {
      for (const document of this.#documents.push(chunk)) this.#receive(document);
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
    if (!update.dialect) return;

    this.dialect = this.#forced ?? update.dialect;
    this.#motorsAt = now();
    for (const [port, sentAt] of this.#stopping) {
      if (now() - sentAt >= CONFIRM_AFTER_MS && this.state.motors[port]?.mode === 'off')
        this.#stopping.delete(port);
    }
    if (this.ready) return;
    this.ready = true;
    this.#observer.up();
  }
}
