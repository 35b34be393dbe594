import { clamp } from '../../base/range.js';
import { now } from '../../base/time.js';
import { approach, type Peer, type PeerHandler, type Simulator } from '../simulator.js';
import { AT_REST, axesOf, fromValues, type Outputs } from './outputs.js';
import { isMetric, type Profile } from './profile.js';
import { type Form, type Message, Protocol } from './protocol.js';
import { commandReader, type Frame } from './reader.js';
import { readingsOf } from './readings.js';
import type { Values } from './templates.js';

const UNASKED_EVERY_MS = 30;
const COUNTS_PER_S = 1000;

/**
 * The board that a profile describes. Its watchdog works only once it has had its start-up lines.
 * Faults: `deaf`, `silent`, `no-watchdog`, `echo` (it repeats each line), `revives` (after its watchdog has
 * fired, any command brings the old speed back, as on a Roboteq).
 */
export class BoardSimulator implements Simulator {
  readonly faults = new Set<string>();
  readonly on = new Set<string>();
  /** The numbers of the latest drive command. */
  values: Values = {};
  /** What the wheels do, which lags behind the command. */
  wheels: [number, number] = [0, 0];
  /** Readings that a test has set, in the profile's units. */
  readonly forced: Record<string, number> = {};
  readonly #protocol: Protocol;
  readonly #peers = new Set<Peer>();
  readonly #started = new Set<number>();
  readonly #goneS: [number, number] = [0, 0];
  #timedOut: Values | undefined;
  #silentMs = 0;
  #unaskedMs = 0;

  constructor(readonly profile: Profile) {
    this.#protocol = Protocol.of(profile);
  }

  get outputs(): Outputs {
    return fromValues(this.profile, this.values);
  }

  get moving(): boolean {
    return this.#driven.some((share) => share !== 0) || this.on.size > 0;
  }

  get #driven(): Outputs {
    return this.profile.steered ? [this.outputs[0], AT_REST[1]] : this.outputs;
  }

  accept(peer: Peer): PeerHandler {
    let reader = commandReader(this.#protocol);
    let heardAtMs = now();
    this.#peers.add(peer);
    return {
      data: (bytes) => {
        // A board that needs gaps drops an unfinished frame in one.
        if (now() - heardAtMs >= (this.profile.gap_ms || Infinity)) reader = commandReader(this.#protocol);
        heardAtMs = now();
        if (!this.faults.has('deaf')) for (const frame of reader.push(bytes)) this.#take(frame, peer);
      },
      closed: () => this.#peers.delete(peer),
    };
  }

  tick(elapsedMs: number): void {
    const { watchdog_ms: watchdogMs, start = [] } = this.profile;
    const guarded =
      watchdogMs > 0 && this.#started.size >= new Set(start).size && !this.faults.has('no-watchdog');
    this.#silentMs += elapsedMs;
    if (guarded && this.#silentMs >= watchdogMs && !this.#timedOut)
      [this.#timedOut, this.values] = [this.values, {}];
    for (const side of [0, 1] as const) {
      this.wheels[side] = approach(this.wheels[side], this.#driven[side], elapsedMs, 150);
      this.#goneS[side] += (this.wheels[side] * elapsedMs) / 1000;
    }
    if ((this.#unaskedMs += elapsedMs) < UNASKED_EVERY_MS) return;
    this.#unaskedMs = 0;
    for (const peer of this.#peers)
      this.#say(peer, ({ meaning, request }) => meaning.type === 'answer' && !request);
  }

  #take({ bytes, message }: Frame, peer: Peer): void {
    const { isText, lineEnd } = this.#protocol;
    if (this.faults.has('echo') && isText) peer.write(Buffer.concat([bytes, lineEnd]));
    if (message) this.#obey(message);
    if (message?.type === 'probe')
      this.#say(peer, ({ meaning }) => meaning.type === 'answer' && meaning.index === message.index);
    else if (message || isText)
      this.#say(peer, ({ meaning }) => meaning.type === (message ? 'ack' : 'refusal'));
  }

  #obey(message: Message): void {
    const { type } = message;
    if (this.#timedOut && this.faults.has('revives'))
      [this.values, this.#timedOut, this.#silentMs] = [this.#timedOut, undefined, 0];
    if (type === 'drive' || type === 'stop') [this.#timedOut, this.#silentMs] = [undefined, 0];
    if (type === 'drive') this.values = { ...this.values, ...message.values };
    else if (type === 'stop') this.values = this.#stopped();
    else if (type === 'start') this.#started.add(message.index);
    else if (type === 'on') this.on.add(message.name);
    else if (type === 'off') this.on.delete(message.name);
  }

  /** A stop of its own leaves the steering where it is. */
  #stopped(): Values {
    const steering = axesOf(this.profile)[1];
    const value = this.values[steering];
    return this.profile.steered && value !== undefined ? { [steering]: value } : {};
  }

  #say(peer: Peer, wanted: (form: Form) => boolean): void {
    const form = this.#protocol.replies.find(wanted);
    if (!form || this.faults.has('silent')) return;
    const raw = this.#readings();
    // A count wraps round, and anything else stops at the end of its range.
    for (const { name, range } of form.template.placeholders)
      if (range && name in raw && !name.endsWith('count')) raw[name] = clamp(raw[name]!, ...range);
    peer.write(this.#protocol.encode(form, raw, Object.values(raw).every(Number.isInteger) ? 0 : 2));
  }

  /** Each reading as the board would put it. */
  #readings(): Record<string, number> {
    const { full_speed_mps: fullMps = 1, max } = this.profile;
    const load = Math.abs(this.wheels[0]) + Math.abs(this.wheels[1]);
    const usual: Record<string, number> = {
      battery: 12.4 - 0.2 * load,
      current: 0.2 + 1.5 * load,
      temperature: 31,
    };
    const entries = readingsOf(this.#protocol).map(
      ({ name, unit, wheel, scale = 1, low, high }): [string, number] => {
        const full = isMetric(unit) ? fullMps : wheel?.counts ? COUNTS_PER_S : max;
        const value = wheel
          ? full * (wheel.counts ? this.#goneS : this.wheels)[wheel.side]
          : clamp(usual[name] ?? 0, (low ?? -Infinity) * 1.1, (high ?? Infinity) * 0.9);
        const raw = (this.forced[name] ?? value) / scale;
        return [name, scale !== 1 || wheel?.counts ? Math.round(raw) : raw];
      },
    );
    return Object.fromEntries(entries);
  }
}
