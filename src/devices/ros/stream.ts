/** What is published on cmd_vel: motion while it is renewed, then zeros until one is heard back, then nothing. */
import { now, until } from '../../base/time.js';
import type { Bridge } from './bridge.js';
import type { CommandTopic } from './command-topic.js';
import { Echoes, type Publication } from './echoes.js';
import { AXES, carried, isStill, STILL, type Velocity } from './messages.js';

const PERIOD_MS = 50;
/** While nothing comes back, the bridge may log an error for each message. */
const SILENT_PERIOD_MS = 200;
const COMMAND_LIFE_MS = 300;
/** The bridge queues without limit and later publishes it all, so it is given six messages of motion at most. */
const UNHEARD_MS = 290;
/** A best-effort subscriber can miss a zero, so there are several. */
const ZEROS_MS = 250;
const SILENT_MS = 1000;
/** The first echo waits for the bridge to load the message type. */
const FIRST_ECHO_MS = 1500;
/** The driver, or a twist_mux, gets a zero later than the bridge's own subscription does. */
export const PASS_ON_MS = 100;
const FOREIGN_ALARM_MS = 3000;
const FINISH_MS = 500;

export interface StreamEvents {
  /** Nothing has come back for too long. `stuck` says that the bridge may hold more, or was working before. */
  silent(stuck: boolean): void;
  /** A message of ours was heard, for the first time on this connection or since a silence. */
  heard(): void;
  /** A zero was sent. `passed` says that more would reach the base no sooner. Returns whether to go on anyway. */
  zero(passed: boolean): boolean;
}

export class VelocityStream {
  wanted: Velocity | undefined;
  /** Motion was sent or a stop asked for, and no zero has been heard back since. */
  unstopped = false;
  movedAtMs = -Infinity;
  /** When the zero that ended the last motion or stop was heard back. */
  stoppedAtMs = -Infinity;
  /** When motion was last heard that is no echo of what this connection still awaits. */
  strayAtMs = -Infinity;
  readonly #echoes = new Echoes();
  /** On this connection. */
  #hearing: 'not yet' | 'yes' | 'silent' = 'not yet';
  #waitingSince: number | undefined;
  #foreignAt = -Infinity;
  #published = 0;
  /** Only a zero that is published after this one ends `unstopped`. */
  #stopAfter = 0;
  #deliveries: { readonly after: number; readonly resolve: (heard: boolean) => void }[] = [];
  #renewedAt = 0;
  #zerosUntil = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly bridge: Bridge,
    private readonly topic: CommandTopic,
    private readonly events: StreamEvents,
  ) {}

  get active(): boolean {
    return this.#timer !== undefined;
  }

  /** The bridge is too far behind to be given more motion. */
  get behind(): boolean {
    return now() - this.#echoes.oldestMotionAtMs >= UNHEARD_MS;
  }

  /** Somebody else has published motion just now. */
  get contested(): boolean {
    return now() - this.#foreignAt < FOREIGN_ALARM_MS;
  }

  command(velocity: Velocity): void {
    if (isStill(velocity)) return this.halt();
    const before = this.wanted ?? STILL;
    this.wanted = velocity;
    this.#renewedAt = now();
    // A start or a reversal goes out at once. Steps of a ramp wait for the stream, which keeps its rate.
    if (AXES.some((axis) => Math.sign(before[axis]) !== Math.sign(velocity[axis]))) this.#tick();
  }

  halt(): void {
    if (this.wanted) this.stop();
  }

  /** Starts the zeros, now or on the next connection. */
  stop(): void {
    const zerosFlow = this.active && !this.wanted;
    this.wanted = undefined;
    this.unstopped = true;
    this.#stopAfter = this.#published;
    this.#zerosUntil = now() + ZEROS_MS;
    if (!zerosFlow) this.#tick();
  }

  /** Stops, and tells whether a zero was heard back from a publisher that was old enough to reach the driver. */
  deliver(): Promise<boolean> {
    this.stop();
    if (!this.bridge.isOpen || this.#hearing === 'silent') return Promise.resolve(false);
    return new Promise((resolve) => this.#deliveries.push({ after: this.#stopAfter, resolve }));
  }

  /** Takes a message from the topic. With `guarded`, motion that is not ours is trouble. */
  hear(velocity: Velocity, guarded: boolean): void {
    const ours = this.#echoes.match(velocity, this.bridge.answeredPing, this.#hearing !== 'yes');
    if (ours) return this.#takeEcho(ours);
    // What comes ahead of our first echo may be the past, as the bridge hands it to a new subscription.
    if (this.#hearing !== 'yes' || isStill(velocity)) return;
    this.strayAtMs = now();
    if (!this.#echoes.wasSent(velocity, now())) {
      if (guarded || this.wanted) this.#foreignAt = now();
    } else if (!this.wanted) {
      // It was held up on a connection that we gave up, and has overtaken our zeros.
      this.stop();
    }
  }

  /** Waits for the rest of the zeros. */
  async finish(): Promise<void> {
    if (this.wanted) return;
    await until(FINISH_MS, () => !this.active || this.#hearing === 'silent');
  }

  /** The connection has ended. No command outlives it. */
  reset(): void {
    clearTimeout(this.#timer);
    this.wanted = this.#timer = this.#waitingSince = undefined;
    this.#hearing = 'not yet';
    this.#echoes.reset();
    this.#resolve(Infinity, false);
  }

  #takeEcho({ velocity, number, atMs }: Publication): void {
    const first = this.#hearing !== 'yes';
    this.#hearing = 'yes';
    this.#waitingSince = undefined;
    if (atMs >= this.topic.warmAtMs) {
      if (this.unstopped && isStill(velocity) && number > this.#stopAfter) {
        this.unstopped = false;
        this.stoppedAtMs = now();
      }
      this.#resolve(number, true);
    }
    if (first) this.events.heard();
  }

  /** Settles the deliveries that were asked for before that publication. */
  #resolve(number: number, heard: boolean): void {
    for (const { after, resolve } of this.#deliveries) if (after < number) resolve(heard);
    this.#deliveries = this.#deliveries.filter(({ after }) => after >= number);
  }

  #tick(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.wanted && now() - this.#renewedAt > COMMAND_LIFE_MS) return this.stop();
    this.#checkSilence();
    if (!this.bridge.isOpen) return void (this.wanted = undefined);
    const silent = this.#hearing === 'silent';
    if (silent) this.topic.doubt();
    const moves = this.wanted && !this.behind && !silent;
    this.#publish(moves ? carried(this.topic.type, this.wanted!) : STILL);
    const passed = silent || (!this.unstopped && now() - this.stoppedAtMs >= PASS_ON_MS);
    const goesOn = (!this.wanted && this.events.zero(passed)) || this.wanted || this.unstopped;
    if (goesOn || now() < this.#zerosUntil)
      this.#timer = setTimeout(() => this.#tick(), silent ? SILENT_PERIOD_MS : PERIOD_MS);
    else this.#waitingSince = undefined;
  }

  #checkSilence(): void {
    const limitMs = this.#hearing === 'yes' ? SILENT_MS : FIRST_ECHO_MS;
    if (this.#hearing === 'silent' || now() - (this.#waitingSince ?? Infinity) < limitMs) return;
    const stuck = this.#hearing === 'yes' || this.behind;
    this.#hearing = 'silent';
    this.unstopped = true;
    this.events.silent(stuck);
    this.#resolve(Infinity, false);
  }

  #publish(velocity: Velocity): void {
    const still = isStill(velocity);
    const ping = still ? this.bridge.ping() : 0;
    this.#waitingSince ??= now();
    if (!this.topic.publish(velocity)) return;
    this.#echoes.add({ velocity, number: ++this.#published, atMs: now(), ping: ping ?? 0 });
    if (still) return;
    this.unstopped = true;
    this.#stopAfter = this.#published;
    this.movedAtMs = now();
  }
}
