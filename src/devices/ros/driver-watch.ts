/**
 * Asks rosapi whether a driver listens on cmd_vel, and for which type. It asks seldom, because each call makes
 * some bridges slower for good, and never while we drive. No stop depends on it.
 */
import { printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { CommandTopic } from './command-topic.js';
import { textAt, textsAt } from './json.js';
import { messageTypeOf, shortName } from './messages.js';
import { driversAmong, Rosapi } from './rosapi.js';
import type { Settings } from './schema.js';

/** While there is no driver to be found, the gap between questions doubles from the first to the longest. */
const [FIRST_GAP_MS, LONGEST_GAP_MS] = [2000, 30_000];
const AFTER_HANG_MS = 300_000;
/** A bridge keeps a publisher for 10 s after its last client, and the topic has that one's type until then. */
const LINGER_MS = 11_000;

interface Surroundings {
  driving(): boolean;
  /** Whether we are publishing, or the robot is. rosapi can be slow to learn of a driver. */
  inUse(): boolean;
  /** A question has been answered, or has failed. */
  asked(): void;
}

export class DriverWatch {
  /** Null where rosapi cannot say. */
  drivers: number | null = null;
  #visit: Rosapi | undefined;
  #askedAt = -Infinity;
  #dueAt = 0;
  #gapMs = FIRST_GAP_MS;
  #hungUntil = 0;
  #lingersUntil = 0;

  constructor(
    private readonly link: Link,
    private readonly settings: Settings,
    private readonly topic: CommandTopic,
    private readonly around: Surroundings,
  ) {}

  /** Asks, if that is due. */
  poll(): void {
    if (!this.#visit && now() >= Math.max(this.#dueAt, this.#hungUntil) && !this.around.driving())
      void this.#ask();
  }

  /** Something suggests that the driver has come or gone. */
  askSoon(): void {
    this.#gapMs = FIRST_GAP_MS;
    this.#dueAt = Math.min(this.#dueAt, this.#askedAt + FIRST_GAP_MS);
  }

  /** The robot is in use, so what is known of its driver should not be old. */
  keepFresh(): void {
    this.#dueAt = Math.min(this.#dueAt, this.#askedAt + LONGEST_GAP_MS);
  }

  /** The connection has ended. */
  reset(): void {
    this.#visit?.close();
    this.#visit = this.topic.refusal = undefined;
    this.drivers = null;
    this.#dueAt = this.#hungUntil = 0;
    this.#gapMs = FIRST_GAP_MS;
  }

  async #ask(): Promise<void> {
    const { name: topic, confirmed } = this.topic;
    const visit = (this.#visit = new Rosapi(
      this.link.another(),
      this.settings,
      () => !this.around.driving(),
    ));
    await visit.open();
    const type = textAt(await visit.ask('topic_type', { topic }), 'type');
    const nodes = type ? textsAt(await visit.ask('subscribers', { topic }), 'subscribers') : undefined;
    visit.close();
    if (visit !== this.#visit) return;
    this.#visit = undefined;
    this.#askedAt = now();
    if (visit.hung) this.#hungUntil = now() + AFTER_HANG_MS;
    this.drivers = nodes ? driversAmong(nodes, confirmed) : type === '' ? 0 : null;
    if (type !== undefined) this.#takeType(type);
    const settled = this.drivers && this.topic.confirmed;
    const afterLinger = this.#lingersUntil > now() ? this.#lingersUntil : Infinity;
    this.#dueAt = settled ? afterLinger : Math.min(afterLinger, now() + this.#gapMs);
    this.#gapMs = Math.min(LONGEST_GAP_MS, this.#gapMs * 2);
    this.around.asked();
  }

  /** `name` is empty if no node has the topic. */
  #takeType(name: string): void {
    const { topic } = this;
    const type = messageTypeOf(name);
    const changed = topic.confirmed && type !== undefined && type !== topic.type;
    if (topic.confirmed && (changed || (this.drivers === 0 && !this.around.inUse()))) {
      topic.withdraw();
      this.#lingersUntil = now() + LINGER_MS;
    }
    const lingers = now() < this.#lingersUntil;
    if (changed)
      topic.refusal = `${topic.name} has changed to ${shortName(type)}; the bridge needs 10 s to follow`;
    else if (name && !type)
      topic.refusal = `${topic.name} carries ${printable(name, 80)}; set cmd_vel_topic to one that "roverdeck doctor" lists`;
    else if (!lingers) topic.refusal = undefined;
    if (type && this.drivers !== 0 && !lingers) topic.confirm(type, false);
  }
}
