/** The subscriptions to what the robot publishes about itself: each throttled, and made anew while it is silent. */
import { now } from '../../base/time.js';
import type { Bridge } from './bridge.js';
import type { Topics } from './names.js';
import { encode } from './protocol.js';

/** What one topic may send. The largest message that is taken then still comes every five seconds. */
const BYTES_PER_MS = 220;

const KINDS = {
  odometry: { type: 'nav_msgs/Odometry', periodMs: 100, queueMs: 0, silenceMs: 3000 },
  battery: { type: 'sensor_msgs/BatteryState', periodMs: 500, queueMs: 0, silenceMs: 6000 },
  // Each node publishes its own, so none should be dropped merely for coming just after another.
  diagnostics: { type: 'diagnostic_msgs/DiagnosticArray', periodMs: 50, queueMs: 1000, silenceMs: 6000 },
} as const;

interface Subscription {
  readonly topic: string;
  readonly kind: (typeof KINDS)[keyof typeof KINDS];
  periodMs: number;
  /** When it was last made or heard, on this connection. */
  aliveAt: number | undefined;
}

export class Subscriptions {
  readonly #all: Subscription[];

  constructor(
    private readonly bridge: Bridge,
    topics: Topics,
  ) {
    this.#all = (['odometry', 'battery', 'diagnostics'] as const)
      .filter((name) => topics[name])
      .map((name) => ({ topic: topics[name], kind: KINDS[name], periodMs: 0, aliveAt: undefined }));
  }

  /**
   * A ROS 2 subscription is reliable unless a best-effort publisher is already there, and then never hears
   * one that starts later. So with `renew`, one that is silent is made again.
   */
  poll(renew: boolean): void {
    for (const subscription of this.#all) {
      const { topic, kind, aliveAt } = subscription;
      if (aliveAt !== undefined) {
        if (!renew || now() - aliveAt < kind.silenceMs) continue;
        this.bridge.send(encode.unsubscribe(topic));
      }
      subscription.aliveAt = this.#subscribe(subscription, kind.periodMs) ? now() : undefined;
    }
  }

  /** Large messages would delay our echoes, so the bridge is asked to send them less often. */
  heard(topic: string, bytes: number): void {
    const subscription = this.#all.find((candidate) => candidate.topic === topic);
    if (subscription?.aliveAt === undefined) return;
    subscription.aliveAt = now();
    const periodMs = Math.ceil(bytes / BYTES_PER_MS);
    if (periodMs > subscription.periodMs * 1.2) this.#subscribe(subscription, periodMs);
  }

  /** The connection has ended. */
  reset(): void {
    for (const subscription of this.#all) subscription.aliveAt = undefined;
  }

  #subscribe(subscription: Subscription, periodMs: number): boolean {
    const { topic, kind } = subscription;
    const queue = Math.max(1, Math.ceil(kind.queueMs / periodMs));
    if (!this.bridge.send(encode.subscribe(topic, kind.type, periodMs, queue))) return false;
    subscription.periodMs = periodMs;
    return true;
  }
}
