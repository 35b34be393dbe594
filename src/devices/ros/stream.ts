import { now, sleep } from '../../base/time.js';
import type { Bridge } from './bridge.js';
import { encode, type Shape, STILL, type Velocity } from './protocol.js';
import type { Settings } from './schema.js';

const PERIOD_MS = 50;
const PROBE_PERIOD_MS = 100;
const COMMAND_LIFE_MS = 300;
/** The bridge queues without limit and later publishes it all, so motion waits once this much is unanswered. */
const UNANSWERED_MS = 250;
const ZEROS_MS = 250;
/** A new publisher's messages are lost until its subscribers have connected to it. */
const WARM_UP_MS = 600;

/** What is published: motion while it is renewed, then zeros for a while, then nothing. */
export class VelocityStream {
  /** The message type, once it is settled for this connection. */
  shape: Shape | undefined;
  wanted: Velocity | undefined;
  /** Motion was sent, and no zero is known to have followed it through the bridge. */
  unstopped = false;
  #renewedAt = 0;
  #advertisedAt: number | undefined;
  /** When each message of motion that the bridge may still hold was sent. */
  #inFlight: number[] = [];
  #motionCount = 0;
  #zerosUntil = 0;
  #last: Velocity = STILL;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly bridge: Bridge,
    private readonly settings: Settings,
    /** Called with each zero, for what is repeated beside it. */
    private readonly onZero: () => void,
  ) {}

  get advertised(): boolean {
    return this.#advertisedAt !== undefined;
  }

  /** The bridge is too far behind to be given more motion. */
  get behind(): boolean {
    return now() - (this.#inFlight[0] ?? Infinity) >= UNANSWERED_MS;
  }

  advertise(): boolean {
    if (this.advertised || !this.shape) return this.advertised;
    if (this.bridge.send(encode.advertise(this.settings.cmd_vel_topic, `geometry_msgs/${this.shape}`)))
      this.#advertisedAt = now();
    return this.advertised;
  }

  command(velocity: Velocity): void {
    if (!this.shape) return;
    if (velocity.mps === 0 && velocity.radps === 0) return this.halt();
    const before = this.wanted ?? STILL;
    this.wanted = velocity;
    this.#renewedAt = now();
    // A start or a reversal goes out at once. Steps of a ramp wait for the stream, which keeps its rate.
    const turns = (axis: keyof Velocity): boolean => Math.sign(before[axis]) !== Math.sign(velocity[axis]);
    if (turns('mps') || turns('radps')) this.#tick();
  }

  halt(): void {
    if (this.wanted) this.stop();
  }

  /** Starts the zeros, and tells whether the first was written. */
  stop(): boolean {
    this.wanted = undefined;
    this.#zerosUntil = now() + ZEROS_MS;
    return this.#tick();
  }

  /** Stops, and tells whether a zero went through a publisher that was old enough to be heard. */
  async deliver(): Promise<boolean> {
    if (!this.stop()) return false;
    if (!this.#warm) {
      await sleep(this.#advertisedAt! + WARM_UP_MS + 1 - now());
      if (!this.#warm || !(this.wanted || this.#publish(STILL))) return false;
    }
    return new Promise((resolve) => this.#probe(resolve));
  }

  /** A best-effort subscriber can miss one zero, so the rest of them are waited for. */
  async finish(): Promise<void> {
    const leftMs = this.#zerosUntil - now();
    if (this.shape && leftMs > 0) await sleep(leftMs);
  }

  /** The connection has ended. No command outlives it. */
  reset(): void {
    clearTimeout(this.#timer);
    this.shape = this.wanted = this.#advertisedAt = undefined;
    this.#inFlight = [];
  }

  get #warm(): boolean {
    return now() - (this.#advertisedAt ?? Infinity) >= WARM_UP_MS;
  }

  #tick(): boolean {
    clearTimeout(this.#timer);
    if (!this.shape) return false;
    if (this.wanted && now() - this.#renewedAt > COMMAND_LIFE_MS) return this.stop();
    const sent = this.#publish(this.wanted && !this.behind ? this.wanted : STILL);
    if (this.unstopped && now() - this.bridge.calledAt >= PROBE_PERIOD_MS - 1) this.#probe();
    if (this.wanted || this.unstopped || !sent || !this.#warm || now() < this.#zerosUntil)
      this.#timer = setTimeout(() => this.#tick(), PERIOD_MS);
    return sent;
  }

  #publish(velocity: Velocity): boolean {
    const { cmd_vel_topic, frame_id } = this.settings;
    if (
      !this.advertise() ||
      !this.bridge.send(encode.velocity(cmd_vel_topic, this.shape!, frame_id, velocity))
    )
      return false;
    this.#last = velocity;
    if (velocity === STILL) this.onZero();
    else {
      this.unstopped = true;
      this.#motionCount++;
      this.#inFlight.push(now());
    }
    return true;
  }

  #probe(then?: (answered: boolean) => void): void {
    const count = this.#motionCount;
    const followsZero = this.#last === STILL && this.#warm;
    this.bridge.probe((answered) => {
      if (answered) {
        const since = this.#motionCount - count;
        this.#inFlight.splice(0, this.#inFlight.length - since);
        if (followsZero && since === 0) this.unstopped = false;
      }
      then?.(answered);
    });
  }
}
