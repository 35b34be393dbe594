/**
 * Our publisher on cmd_vel, and the subscription that hears it.
 *
 * A type is never advertised on a guess. That would fix the topic's type in the bridge, whose own subscription
 * would then echo messages that the driver cannot take. Until the type is known, the bridge is left to take the
 * topic's own, and drops in silence what does not fit it.
 */
import { now } from '../../base/time.js';
import type { Bridge } from './bridge.js';
import { isStill, MESSAGE_TYPES, type MessageType, type Velocity, writeVelocity } from './messages.js';
import { encode } from './protocol.js';

/** A new publisher's messages are lost until its subscribers have connected to it. */
const WARM_UP_MS = 600;
/** A subscription without a type fails while no node has the topic. */
const RESUBSCRIBE_MS = 500;

export class CommandTopic {
  /** The last type that it was known to have. */
  known: MessageType | undefined;
  /** Why nothing may be published, if the topic has a type that will not do. */
  refusal: string | undefined;
  /** Since when the bridge has had our publisher, with a type that rosapi or the topic itself gave. */
  #advertisedAt: number | undefined;
  #subscribedAt = -Infinity;

  constructor(
    private readonly bridge: Bridge,
    readonly name: string,
    private readonly frameId: string,
    private readonly likeliest: MessageType,
  ) {}

  get type(): MessageType {
    return this.known ?? this.likeliest;
  }

  get confirmed(): boolean {
    return this.#advertisedAt !== undefined;
  }

  /** From when what is published can be expected to reach the driver too. */
  get warmAtMs(): number {
    return (this.#advertisedAt ?? Infinity) + WARM_UP_MS;
  }

  /** `heard` says that the type came from the subscription, which is therefore in place. */
  confirm(type: MessageType, heard: boolean): void {
    if (this.confirmed || this.refusal) return;
    this.known = type;
    const sent =
      this.bridge.send(encode.advertise(this.name, type)) &&
      (heard || this.bridge.send(encode.subscribe(this.name, type)));
    if (sent) this.#advertisedAt = now();
  }

  /** Tells whether the link took it. While the type is not confirmed, a zero goes out as each type. */
  publish(velocity: Velocity): boolean {
    const { bridge, name, type } = this;
    const as = (type: MessageType): object => writeVelocity(type, this.frameId, velocity);
    if (this.refusal) return false;
    if (this.confirmed) return bridge.send(encode.publish(name, as(type)));
    if (now() - this.#subscribedAt >= RESUBSCRIBE_MS && bridge.send(encode.subscribe(name)))
      this.#subscribedAt = now();
    const others = isStill(velocity) ? MESSAGE_TYPES.filter((other) => other !== type) : [];
    return [type, ...others].map((each) => bridge.send(encode.publishUnadvertised(name, as(each))))[0]!;
  }

  /** Lets go of the topic, so that a driver that comes later can give it another type. */
  withdraw(): void {
    this.bridge.send(encode.unsubscribe(this.name));
    this.bridge.send(encode.unadvertise(this.name));
    this.reset();
  }

  /** Nothing comes back, so the type or the subscription may be wrong. */
  doubt(): void {
    this.#advertisedAt = undefined;
  }

  reset(): void {
    this.doubt();
    this.#subscribedAt = -Infinity;
  }
}
