/**
 * Decides whether the operator is holding a key or a gamepad. It takes key, focus, pad and ping events
 * and the time. It gives the motion that is asked for (the wish), and a reason whenever motion ends. Pure.
 */
import { Backlog, BUNCH_JITTER_MS } from './backlog.js';
import type { Stop } from './causes.js';
import { type Arrival, type Gathered, Gatherer } from './gatherer.js';
import type { Doubt, Duties, HandEvent, Judged, JudgedKey } from './hand-types.js';
import { type Grip, type HeldMotion, Holds, type HoldTimes, type Wish } from './holds.js';
import { type Key, Keyboard } from './keyboard.js';
import type { LinkStatus } from './link-watch.js';
import { OwnClock } from './own-clock.js';
import { Pad, type PadEvent, type PadSettings } from './pad.js';
import { Route } from './route.js';

export type * from './hand-types.js';

export interface HandTimes extends HoldTimes {
  readonly max_round_trip_ms: number;
  readonly unattended_ms: number;
}

/** Pings and renewals are this far apart while armed. */
export const BEAT_MS = 40;
const RESTING_BEAT_MS = 250;
const PAD = 'pad';
const LINK_DOUBTS = { live: undefined, stalled: 'late', gone: 'late', slow: 'slow' } as const;

const isArrow = ({ id }: Key): boolean => ['up', 'down', 'left', 'right'].includes(id);

export class Hand {
  /** Set while the controller is frozen or gone. What was pressed meanwhile must not move anything later. */
  outage = false;
  readonly #route: Route;
  readonly #clock: OwnClock;
  readonly #gatherer = new Gatherer();
  readonly #backlog: Backlog;
  readonly #keyboard: Keyboard;
  readonly #holds: Holds;
  readonly #pad: Pad;
  #nowMs = 0;
  #realMs = 0;
  readonly #attended: { atMs: number };
  #stop: Stop | undefined;

  /**
   * With `distant`, the controller is at the far end of a link of its own. A `sibling` is the same
   * operator's hand for another controller. They share the terminal, so give each key and answer to only one.
   */
  constructor(
    private readonly times: HandTimes,
    pad: PadSettings,
    distant = false,
    sibling?: Hand,
  ) {
    this.#route = new Route(distant, times.max_round_trip_ms, sibling && sibling.#route.terminal);
    this.#clock = sibling ? sibling.#clock : new OwnClock();
    this.#backlog = sibling ? sibling.#backlog : new Backlog();
    this.#attended = sibling ? sibling.#attended : { atMs: 0 };
    const jitterMs = (): number => (this.#route.measured ? 0 : BUNCH_JITTER_MS);
    this.#keyboard = sibling ? sibling.#keyboard : new Keyboard(times, jitterMs);
    this.#holds = new Holds(times, jitterMs, (stop) => (this.#stop = stop));
    this.#pad = new Pad(pad);
  }

  /** Key releases are relied on once one has been seen, and only on a link that is measured. */
  get usesReleases(): boolean {
    return this.#keyboard.releasesSeen && this.#route.measured;
  }

  /** The operator's whole round trip, or null where that cannot be known. */
  get roundTripMs(): number | null {
    return this.#route.measured ? this.#route.roundTripMs : null;
  }

  get link(): LinkStatus | 'slow' {
    return this.#route.status(this.#nowMs);
  }

  /** Why a key that came now would be doubted, because of this hand's link or controller. */
  get doubt(): Arrival['doubt'] {
    return this.outage ? 'outage' : LINK_DOUBTS[this.link];
  }

  /** The share of the speed limit that the round trip allows. */
  get pace(): number {
    return this.#route.pace;
  }

  /** For a distant controller: the usual round trip, and how long it should wait for a renewal. */
  get transit(): { usualMs: number; lifeMs: number } | undefined {
    const link = this.#route.controller;
    return link && { usualMs: link.usualMs, lifeMs: BEAT_MS + link.slackMs };
  }

  /** How long the terminal's answer has been due. The operator is known to have been there only until then. */
  get overdueMs(): number {
    return this.#route.terminal.overdueMs(this.#nowMs);
  }

  get awaitsAnswer(): boolean {
    return this.#route.terminal.answers && this.#route.terminal.awaitsAnswer;
  }

  get wish(): Wish | null {
    const wish = this.#holds.wish(this.#nowMs);
    return wish && { ...wish, pace: wish.pace * this.pace };
  }

  /** The hold that will end unless it is pressed again. */
  get expiring(): { key: string | undefined; leftMs: number } | undefined {
    return this.#holds.expiring(this.#nowMs);
  }

  /** On a link that cannot be measured, how long until what was left on is made safe. */
  get unattendedLeftMs(): number | undefined {
    // A sibling may have taken a key since this hand last read the time.
    const idleMs = Math.max(0, this.#nowMs - this.#attended.atMs);
    return this.#route.measured ? undefined : this.times.unattended_ms - idleMs;
  }

  /** Why motion last ended. A second call gives undefined. */
  takeStop(): Stop | undefined {
    const stop = this.#stop;
    this.#stop = undefined;
    return stop;
  }

  /** Takes one event, or with none only the time. Yields what is ready to be acted on, in order. */
  *take(event: HandEvent | undefined, realMs: number, listening = true): Generator<Judged, void> {
    const { nowMs, stood } = this.#clock.read(realMs);
    this.#nowMs = nowMs;
    this.#realMs = realMs;
    // Keys that arrived while this process was frozen are old, and without pings nothing else shows that.
    if (stood && !this.#route.terminal.answers) this.#backlog.note(nowMs);
    this.#enforce();
    if (event && 'initial' in event) yield* this.#padEvent(event, this.#doubt(listening));
    else if (event) this.#receive(event, listening);
    for (const gathered of this.#gatherer.take(nowMs)) yield* this.#judge(gathered);
  }

  /** Starts motion from what was just yielded, if that is a fresh press. */
  hold(press: Exclude<Judged, { type: 'pad-estop' }>, device: string, motion?: HeldMotion): void {
    if (press.type === 'key' ? press.grip !== 'may-start' : press.doubt) return;
    const grip: Omit<Grip, 'device'> =
      press.type === 'key'
        ? {
            id: press.id,
            key: press.name,
            motion: motion!,
            pace: 1,
            source: this.usesReleases ? 'releases' : 'repeats',
          }
        : { id: PAD, key: undefined, motion: this.#pad.motion, pace: this.#pad.pace, source: 'pad' };
    this.#dropOtherKeyStop();
    this.#keyboard.supersede();
    this.#holds.start({ ...grip, device }, this.#nowMs);
  }

  /** Ends all motion. Whatever is still held must be pressed again. */
  end(why: Stop['type']): void {
    this.#dropOtherKeyStop();
    this.#backlog.forgetPress();
    this.#holds.end(why);
  }

  /** Pauses the hold, because its renewal reached the controller too late. */
  lapsed(): void {
    this.#holds.pause(this.#nowMs);
  }

  /** Which pings to send now, and whether to disarm. Call it after `take`. */
  duties({ armed, leftOn }: { armed: boolean; leftOn: boolean }): Duties {
    const beatMs = armed ? BEAT_MS : RESTING_BEAT_MS;
    const pingTerminal = this.#route.terminal.ping(this.#nowMs, beatMs);
    const pingController = this.#route.controller?.ping(this.#nowMs, beatMs, this.#realMs);
    const unattended = leftOn && (this.unattendedLeftMs ?? 1) <= 0;
    const why =
      this.#route.terminal.status(this.#nowMs) === 'gone'
        ? 'terminal-silent'
        : unattended
          ? 'unattended'
          : undefined;
    return { pingTerminal, pingController, disarm: armed ? why : undefined };
  }

  /** When `take` must next be called, with or without an event. */
  dueAt(armed: boolean): number {
    const dueAtMs = Math.min(
      this.#nowMs + (armed ? BEAT_MS : RESTING_BEAT_MS),
      this.#holds.dueAtMs,
      this.#gatherer.dueAtMs,
      this.#route.dueAtMs,
    );
    return this.#clock.expect(Math.max(this.#nowMs, dueAtMs));
  }

  /** A key that ends a hold on purpose, such as the stop key, needs no "another key" notice. */
  #dropOtherKeyStop(): void {
    if (this.#stop?.type === 'other-key') this.#stop = undefined;
  }

  /** Ends or pauses the holds that the link or a deadline no longer allows. */
  #enforce(): void {
    const { link } = this;
    if (link === 'gone') this.#holds.end('link-silent');
    else if (link === 'slow') this.#holds.end('link-slow');
    else if (link === 'stalled') this.#holds.pause(this.#nowMs);
    this.#holds.expire(this.#nowMs);
  }

  #doubt(listening: boolean): Arrival['doubt'] {
    return listening ? this.doubt : 'ignored';
  }

  #receive(event: Exclude<HandEvent, PadEvent>, listening: boolean): void {
    switch (event.type) {
      case 'answer':
      case 'pong':
        this.#route[event.type === 'pong' ? 'controller' : 'terminal']?.answered(this.#nowMs, event.tag);
        return this.#enforce();
      case 'relayed':
        return void (this.#route.relayed = true);
      case 'pad-lost':
        this.#pad.reset();
        return this.#holds.end('pad-lost', ({ id }) => id === PAD);
      case 'key':
        return this.#gatherer.add(
          { input: event, doubt: this.#doubt(listening) },
          this.#nowMs,
          event.phase === 'press' && (isArrow(event) || !this.#route.measured),
        );
      default:
        return this.#gatherer.add(
          { input: { type: event.type }, doubt: this.#doubt(listening) },
          this.#nowMs,
          false,
        );
    }
  }

  *#padEvent(event: PadEvent, doubt: Doubt | undefined): Generator<Judged, void> {
    const pad = this.#pad;
    const is = (button: number): boolean => event.type === 'button' && event.number === button;
    pad.take(event);
    if (is(pad.settings.estop_button) && event.value) yield { type: 'pad-estop' };
    if (is(pad.settings.enable_button) && (event.initial || !event.value)) this.#holds.release(PAD);
    if (event.initial) return;
    // An axis does not show that the operator is there: vibration moves the sticks of a pad that was put down.
    if (event.type === 'button' || this.#holds.has(PAD)) this.#attended.atMs = this.#nowMs;
    const old = doubt ?? (this.#backlog.isArriving(this.#nowMs) ? 'late' : undefined);
    if (is(pad.settings.enable_button) && event.value) yield { type: 'pad-enable', doubt: old };
    else if (!old) this.#holds.confirm(PAD, this.#nowMs, { motion: pad.motion, pace: pad.pace });
    else if (this.#holds.isLive(PAD)) this.#holds.pause(this.#nowMs);
  }

  *#judge(gathered: Gathered): Generator<JudgedKey, void> {
    const { input, doubt, keys, copies } = gathered;
    const keyboard = this.#keyboard;
    const holds = this.#holds;
    const nowMs = this.#nowMs;
    if (input.type !== 'key') {
      if (input.type === 'focus') return keyboard.focus(nowMs);
      if (input.type === 'blur') keyboard.blur(nowMs);
      // The decoder reports a long backlog of keys as a paste.
      else this.#backlog.note(nowMs);
      this.#backlog.forgetPress();
      return holds.end(input.type === 'blur' ? 'unfocused' : 'pasted');
    }
    if (input.phase === 'release')
      return keyboard.release(input) ? holds.release(input.id) : holds.releaseUnknown();
    const bunched = !this.#route.measured && (keys > 1 || this.#backlog.isArriving(nowMs));
    // While a hold is live, a bunch is newer than that hold's last repeat, and so is no backlog.
    const backlog = bunched && !holds.repeating && !holds.isLive(input.id);
    if (backlog && keys > 1) this.#backlog.note(nowMs);
    // A terminal without mouse reports sends an arrow key several times for each notch of the wheel.
    const wheelCopies = holds.isLive(input.id) && holds.repeating ? 3 : 2;
    const rolled = copies >= wheelCopies || (input.form === 'ss3' && keyboard.releasesSeen);
    if (isArrow(input) && input.phase === 'press' && rolled) {
      // Held-up repeats of an arrow look the same. Note the key as down, so that its next repeat is no press.
      if ((doubt || backlog) && !keyboard.releasesSeen) keyboard.press(input, nowMs);
      return void (yield { ...input, again: 'no', doubt: doubt ?? 'wheel', grip: 'barred' });
    }

    const hadReleases = keyboard.releasesSeen;
    const again = keyboard.press(input, nowMs);
    if (hadReleases && !keyboard.releasesSeen) holds.end('terminal-changed');
    this.#attended.atMs = nowMs;
    const fresh = !doubt && !backlog;
    const anew = again === 'no' || (again === 'maybe' && holds.seemsLetGo(input.id));
    if (anew && (fresh || !holds.has(input.id))) holds.keyDown(input.id);
    // A key with Ctrl or Alt has no name, and does not keep a hold going.
    const holding = !anew && fresh && input.name !== '' && holds.confirm(input.id, nowMs);
    const confirmed = this.#backlog.confirmsPress(input.id, gathered, anew && backlog && !doubt, nowMs);
    const starts = fresh ? anew : confirmed && !doubt;
    const grip = holding ? 'holding' : starts ? 'may-start' : 'barred';
    yield { ...input, again, doubt: doubt ?? (backlog ? 'bunch' : undefined), grip };
  }
}
