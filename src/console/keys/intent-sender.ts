import { watchForSleep } from '../../base/sleep-watch.js';
import { now } from '../../base/time.js';
import { Client } from '../../client/client.js';
import { MAX_ROUND_TRIP_MS } from '../../client/protocol/messages.js';
import { isForced, type Stop } from '../../safety/causes.js';
import { directionOf } from '../../safety/direction.js';
import { BEAT_MS, Hand, type HandEvent, type Judged } from '../../safety/hand.js';
import type { PingTag } from '../../safety/pings.js';

const ALIVE_EVERY_MS = 160;

export type Uplink = Pick<
  Client,
  'send' | 'disarm' | 'stamp' | 'snapshot' | 'log' | 'inControl' | 'transitMs' | 'welcome'
>;

export interface SenderListener {
  /** A key or button is ready to be acted on. */
  judged(event: Judged): void;
  /** Motion has ended for a reason that the operator should hear of. */
  forced(stop: Stop): void;
  pingTerminal(tag: PingTag): void;
}

/** Feeds events and the time to `Hand`, and sends the resulting motion, pings and keep-alives. */
export class IntentSender {
  /** The latest stop that the operator did not ask for, until motion starts again. */
  forced: { readonly stop: Stop; readonly atMs: number } | undefined;
  /** Pings as often as while armed, since a camera's picture is paced by them. */
  pingsBriskly = false;
  #sent: { press: string; direction: string } | undefined;
  #aliveAt = 0;
  #timer: { handle: NodeJS.Timeout; dueAt: number } | undefined;
  #running = false;
  readonly #slept = watchForSleep();

  constructor(
    private readonly client: Uplink,
    readonly hand: Hand,
    private readonly listener: SenderListener,
  ) {}

  /** Whether something moves or stays on with no key held: a sprayer, or a program's motion. */
  get leftOn(): boolean {
    return this.#supervising || this.client.snapshot.devices.some(({ leftOn }) => leftOn);
  }

  get running(): boolean {
    return this.#running;
  }

  start(): void {
    this.#running = true;
    this.take(undefined);
  }

  stop(): void {
    this.#running = false;
    clearTimeout(this.#timer?.handle);
    this.#timer = undefined;
    this.end('suspended');
  }

  /** Without `listening`, a key is noted and does nothing. */
  take(event: HandEvent | undefined, listening = true): void {
    if (this.#slept()) {
      this.hand.end('suspended');
      this.client.disarm('woke');
    }
    for (const judged of this.hand.take(event, now(), listening)) this.listener.judged(judged);
    // Space would go to another window, so nobody is watching over the program.
    if (event?.type === 'blur') this.revoke('unfocused');
    if (this.#running) this.#doDuties();
    // A call with no event comes from the timer, and renews the motion.
    this.#tell(!event);
  }

  /** `by` names the other client that ended it, if one did. */
  end(why: Stop['type'], by?: string): void {
    this.hand.end(why);
    this.#tell(false, by);
  }

  /** Ends a program's turn. It is sent even if none shows as allowed, since a hand-over may be on its way. */
  revoke(why: 'taken-back' | 'unfocused'): void {
    if (this.client.snapshot.programs?.length) this.client.send({ type: 'revoke', why });
  }

  /** The controller has ended or refused the motion of this press. */
  overruled(press: string, why: Stop['type'], by?: string): void {
    if (press !== this.#sent?.press) return;
    if (why === 'paused') this.hand.lapsed();
    else this.hand.end(why);
    this.#tell(false, by);
  }

  get #supervising(): boolean {
    return this.client.snapshot.programs?.some(({ allowed }) => allowed) ?? false;
  }

  #doDuties(): void {
    const { client, hand } = this;
    const armed = client.inControl && client.snapshot.mode === 'armed';
    const { pingTerminal, pingController, disarm } = hand.duties({
      armed: armed || this.pingsBriskly,
      leftOn: this.leftOn,
    });
    client.transitMs = Math.min(MAX_ROUND_TRIP_MS, hand.transit?.usualMs ?? 0);
    if (pingTerminal !== undefined) this.listener.pingTerminal(pingTerminal);
    if (pingController !== undefined) client.send({ type: 'ping', sentMs: pingController });
    if (disarm && armed) client.disarm(disarm);

    // In a short stall the keep-alives go on, so that it does not disarm. They cease if a program is
    // driving, which pauses the program.
    const everyMs = this.#supervising ? BEAT_MS - 5 : ALIVE_EVERY_MS - 5;
    const vouched = hand.link === 'live' || (hand.link !== 'gone' && !this.#supervising);
    // A distant controller gets them while disarmed too: it could time out before we hear that it is armed.
    if ((armed || (client.inControl && hand.transit)) && vouched && now() - this.#aliveAt >= everyMs) {
      this.#aliveAt = now();
      // A program's deadline counts from when the operator was last heard, not from when that was missed.
      const atMs = client.stamp() - (this.#supervising ? hand.overdueMs : 0);
      client.send({ type: 'alive', atMs, pace: hand.pace });
    }

    const dueAt = hand.dueAt(armed);
    if (!this.#timer || dueAt < this.#timer.dueAt - 1) {
      clearTimeout(this.#timer?.handle);
      const wake = (): void => {
        this.#timer = undefined;
        this.take(undefined);
      };
      this.#timer = { dueAt, handle: setTimeout(wake, Math.max(1, Math.ceil(dueAt - now()))) };
    }
  }

  /** Sends a start, a stop or a change of direction at once. Ramps and sticks follow with the renewals. */
  #tell(renew: boolean, by?: string): void {
    const { client, hand } = this;
    const { wish } = hand;
    const taken = hand.takeStop();
    const stop = taken && by !== undefined ? { ...taken, by } : taken;
    const forced = stop && isForced(stop);
    if ((!wish && this.#sent) || forced) client.send({ type: 'release', stop });
    if (forced) {
      this.forced = { stop, atMs: now() };
      this.listener.forced(stop);
    }
    if (!wish) return void (this.#sent = undefined);

    this.forced = undefined;
    const { device, motion, pace } = wish;
    const press = `${wish.press}`;
    const direction = directionOf(motion);
    if (!renew && press === this.#sent?.press && direction === this.#sent.direction) return;
    this.#sent = { press, direction };
    client.send({
      type: 'intent',
      device,
      motion,
      press,
      pace,
      lifeMs: hand.transit?.lifeMs,
      atMs: client.stamp(),
    });
  }
}
