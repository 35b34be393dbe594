/** A robot behind rosbridge: joins the connection to the topics, and says whether it can be commanded. */
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Learned, Observer } from '../device.js';
import { Bridge } from './bridge.js';
import { CommandTopic } from './command-topic.js';
import { DriverWatch } from './driver-watch.js';
import { Lock } from './lock.js';
import { messageTypeOf, readVelocity, TWIST, TWIST_STAMPED, type Velocity } from './messages.js';
import { topicsOf } from './names.js';
import { Readings } from './readings.js';
import type { Settings } from './schema.js';
import { VelocityStream } from './stream.js';
import { Subscriptions } from './subscriptions.js';

const POLL_MS = 250;
const LAST_LOCK_MS = 500;
/** How long a new connection waits for rosapi to name the type before it takes motion. No stop waits for that. */
const TYPE_WAIT_MS = 500;
/** Driving goes on through a pause this short. */
const DRIVING_MS = 1000;
/** A node that keeps publishing motion does so more often than this. */
const STRAY_MS = 1000;

export class Robot {
  readonly bridge: Bridge;
  readonly topic: CommandTopic;
  readonly stream: VelocityStream;
  readonly watch: DriverWatch;
  readonly readings: Readings;
  readonly #lock: Lock;
  readonly #subscriptions: Subscriptions;
  /** Nothing that we publish comes back. A new connection does not end that; only an echo does. */
  #unheard = false;
  #latched = false;
  #liveFrom = Infinity;
  #hadOdometry = false;
  #complaint = '';
  #poller: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    settings: Settings,
    private readonly observer: Observer,
  ) {
    const topics = topicsOf(settings);
    const bridge = (this.bridge = new Bridge(link, settings.address ?? '', {
      open: () => this.#open(),
      slow: (reason) => observer.down(reason),
      answered: () => this.#report(),
      received: (frame, valid) => observer.received(frame, valid),
      published: (topic, msg, bytes) => this.#take(topic, msg, bytes),
      complained: (text) => {
        if (text !== this.#complaint) observer.note(`the bridge says: ${(this.#complaint = text)}`);
      },
    }));
    const likeliest = settings.stamped ? TWIST_STAMPED : TWIST;
    this.topic = new CommandTopic(bridge, topics.cmdVel, settings.frame_id, likeliest);
    this.#lock = new Lock(bridge, topics.estop);
    this.stream = new VelocityStream(bridge, this.topic, {
      silent: (stuck) => this.#fallSilent(stuck),
      heard: () => {
        this.#unheard = false;
        if (this.watch.drivers === 0) this.watch.askSoon();
        this.#report();
      },
      zero: (passed) => {
        if (passed || this.#lock.due) this.#lock.zerosPassed();
        return this.#lock.closing;
      },
    });
    this.watch = new DriverWatch(link, settings, this.topic, {
      driving: () => this.#driving,
      inUse: () => this.stream.active || this.readings.hasFreshOdometry,
      asked: () => {
        this.#liveFrom = 0;
        this.#report();
      },
    });
    this.readings = new Readings(settings);
    this.#subscriptions = new Subscriptions(bridge, topics);
    link.on('down', () => this.#reset());
  }

  /** Why it cannot be commanded, although the bridge answers. */
  get trouble(): string | undefined {
    if (this.topic.refusal || !this.#unheard) return this.topic.refusal;
    const causes =
      this.watch.drivers === null
        ? "check that the robot's driver runs, cmd_vel_topic, and the bridge's topics_glob"
        : "check the bridge's topics_glob, and its log";
    return this.watch.drivers === 0
      ? this.#noDriver
      : `nothing sent on ${this.topic.name} comes back; ${causes}`;
  }

  alarms(): string[] {
    const { stream, topic } = this;
    return [
      stream.contested &&
        `another node publishes motion on ${topic.name}; stop it, or put a twist_mux between`,
      this.watch.drivers === 0 && !this.#unheard && this.#noDriver,
      stream.behind && (this.bridge.delay ?? 'the bridge is behind, so motion is held; check the network'),
      this.#lock.unheard && `nothing sent on ${this.#lock.topic} comes back; check its type and topics_glob`,
    ].filter((alarm) => alarm !== false);
  }

  /** Whether motion has just been heard on the topic, later than that time, and no lock keeps it from the base. */
  commandedAfter(timeMs: number): boolean {
    return this.stream.strayAtMs > Math.max(timeMs, now() - STRAY_MS) && !this.#lock.holds;
  }

  drive(velocity: Velocity): void {
    if (!this.trouble) this.stream.command(velocity);
    this.watch.keepFresh();
  }

  /** Tells whether a zero was heard back. */
  async stop(): Promise<boolean> {
    const heard = await this.stream.deliver();
    if (heard) this.#lock.zeroHeard();
    return heard;
  }

  latch(): void {
    this.#latched = true;
    this.#lock.estop();
  }

  unlatch(): void {
    this.#latched = false;
    this.#lock.clear();
  }

  learned(): Learned {
    return {
      ...(this.topic.known && { message_type: this.topic.known }),
      ...(this.readings.countsToHundred && { battery_full: 100 }),
      ...(this.#lock.clearing && { clearing_owed: this.#lock.topic }),
    };
  }

  recall(learned: Learned): void {
    this.topic.known = messageTypeOf(learned['message_type']);
    this.readings.countsToHundred = learned['battery_full'] === 100;
    if (learned['clearing_owed'] === this.#lock.topic) this.#lock.clear();
  }

  async close(): Promise<void> {
    await this.stream.finish();
    // A bridge drops what it has not yet published when its client goes.
    await until(LAST_LOCK_MS, () => !this.#lock.awaited);
    this.#reset();
    this.bridge.reset();
  }

  get #noDriver(): string {
    return `nothing subscribes to ${this.topic.name}; start the robot's driver, or set ros.cmd_vel_topic`;
  }

  get #driving(): boolean {
    return this.stream.wanted !== undefined || now() - this.stream.movedAtMs < DRIVING_MS;
  }

  #open(): void {
    // The bridge works in order and is slow to subscribe, so an owed stop goes ahead of everything else.
    // Under an e-stop, zeros also show that the topic is heard again, for the alarm about other nodes.
    const stopping = this.stream.unstopped || this.#latched;
    if (stopping) this.stream.stop();
    this.#liveFrom = stopping ? 0 : now() + TYPE_WAIT_MS;
    this.#lock.attach();
    this.#poller = setInterval(() => this.#poll(), POLL_MS);
    if (!stopping) this.#poll();
  }

  #poll(): void {
    this.bridge.ping();
    this.#lock.repeat();
    this.#subscriptions.poll(!this.#driving);
    // Odometry that starts or ends suggests that the driver has.
    if (this.#hadOdometry !== this.readings.hasFreshOdometry) {
      this.#hadOdometry = !this.#hadOdometry;
      if (!this.#hadOdometry || !this.watch.drivers) this.watch.askSoon();
    }
    this.watch.poll();
  }

  #take(topic: string, msg: unknown, bytes: number): boolean {
    if (topic === this.#lock.topic) return this.#lock.hear(msg);
    if (topic === this.topic.name) {
      const read = readVelocity(msg);
      if (!read) return false;
      this.topic.confirm(read.type, true);
      this.stream.hear(read.velocity, this.#latched);
      return true;
    }
    this.#subscriptions.heard(topic, bytes);
    return this.readings.take(topic, msg);
  }

  #fallSilent(stuck: boolean): void {
    const { delay } = this.bridge;
    // A bridge forgets what it holds for a client that has gone, and serves a new one from a new queue.
    if (delay) return this.link.drop(delay);
    this.#unheard = true;
    this.watch.askSoon();
    if (stuck) this.link.drop(this.trouble!);
    else this.#report();
  }

  #report(): void {
    const { trouble, observer } = this;
    if (trouble) observer.down(trouble);
    else if (this.bridge.roundTripMs !== null && now() >= this.#liveFrom) observer.up();
  }

  #reset(): void {
    clearInterval(this.#poller);
    for (const part of [this.stream, this.topic, this.#lock, this.watch, this.#subscriptions]) part.reset();
  }
}
