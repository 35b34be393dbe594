/**
 * The e-stop topic: a Bool for a twist_mux lock, true from an e-stop until that is cleared.
 * It is repeated and not latched: ROS 2's twist_mux hears nothing latched, and a bridge logs two warnings for
 * each message on a topic that an earlier connection has latched.
 */
import { now } from '../../base/time.js';
import type { Bridge } from './bridge.js';
import { at } from './json.js';
import { encode } from './protocol.js';
import { PASS_ON_MS } from './stream.js';

const TYPE = 'std_msgs/Bool';
/** twist_mux hears nothing that was published before it connected, so a clearing goes on after its echo. */
const CLEARING_MS = 2000;
const UNHEARD_MS = 2000;

export class Lock {
  /** A lock swallows zeros too, so it is `closing` until they have passed. While `idle` it is left alone. */
  #state: 'idle' | 'closing' | 'closed' | 'clearing' = 'idle';
  /** On this connection: when its present value was first published, and first heard back. */
  #sentAt: number | undefined;
  #heardAt: number | undefined;
  #zeroHeardAt: number | undefined;

  constructor(
    private readonly bridge: Bridge,
    /** Empty for none. */
    readonly topic: string,
  ) {}

  get closing(): boolean {
    return this.#state === 'closing';
  }

  get holds(): boolean {
    return this.#state === 'closed' && this.#heardAt !== undefined;
  }

  get clearing(): boolean {
    return this.#state === 'clearing';
  }

  /** Its value has been published on this connection, and has not come back yet. */
  get awaited(): boolean {
    return this.#sentAt !== undefined && this.#heardAt === undefined;
  }

  get unheard(): boolean {
    return this.awaited && now() - this.#sentAt! > UNHEARD_MS;
  }

  /** On each new connection. */
  attach(): void {
    if (!this.topic) return;
    this.bridge.send(encode.advertise(this.topic, TYPE));
    this.bridge.send(encode.subscribe(this.topic, TYPE));
  }

  estop(): void {
    if (this.#state !== 'closed' && !this.closing) this.#enter('closing');
  }

  /** A stop's zero was heard back. The stops that follow, as from a held Space, must not put the lock off. */
  zeroHeard(): void {
    if (this.closing) this.#zeroHeardAt ??= now();
  }

  get due(): boolean {
    return now() - (this.#zeroHeardAt ?? Infinity) >= PASS_ON_MS;
  }

  zerosPassed(): void {
    if (this.closing) this.#enter('closed');
  }

  clear(): void {
    this.#enter('clearing');
  }

  /** Called several times a second, since a twist_mux that restarts has forgotten its lock. */
  repeat(): void {
    if (this.clearing && now() - (this.#heardAt ?? Infinity) >= CLEARING_MS) this.#enter('idle');
    if (this.#state !== 'closed' && this.#state !== 'clearing') return;
    if (this.bridge.send(encode.publish(this.topic, { data: this.#state === 'closed' })))
      this.#sentAt ??= now();
  }

  /** Tells whether the message made sense. */
  hear(msg: unknown): boolean {
    const locked = at(msg, 'data');
    if (this.#sentAt !== undefined && locked === (this.#state === 'closed')) this.#heardAt ??= now();
    // Somebody else has locked it since, and that is not ours to clear.
    else if (locked === true && this.#state === 'clearing' && this.#heardAt !== undefined)
      this.#enter('idle');
    return typeof locked === 'boolean';
  }

  /** The connection has ended. */
  reset(): void {
    this.#sentAt = this.#heardAt = this.#zeroHeardAt = undefined;
  }

  #enter(state: 'idle' | 'closing' | 'closed' | 'clearing'): void {
    if (!this.topic) return;
    this.#state = state;
    this.reset();
    this.repeat();
  }
}
