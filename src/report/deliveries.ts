/** Finds how long each listed stop took to reach each device. */
import type { Status } from '../client/protocol/snapshot.js';
import { MOVED_UNDER_ESTOP } from '../devices/device-session.js';
import type { StopStep } from '../recording/format/channels.js';
import type { ListedStop } from '../recording/stops.js';
import type { StopDelivery } from './types.js';

/** A stop is listed and sent in the same moment, give or take this much. */
const NEAR_MS = 50;
/** Before release 0.2.0, only the sampled state tells of stops. */
const SAMPLE_MS = 100;

/** One stop of one device, from its sending to its arrival. */
interface Attempt {
  readonly device: string;
  readonly halt: boolean;
  fromMs: number;
  outcome: StopDelivery['outcome'];
  arrivedMs?: number;
}

function concerns({ halt, fromMs, outcome, arrivedMs }: Attempt, stopMs: number): boolean {
  // Only a halt is ever given up, when new motion overtakes it.
  const untilMs = arrivedMs ?? (halt && outcome === 'unknown' ? fromMs : Infinity);
  return fromMs <= stopMs + NEAR_MS && untilMs >= stopMs - NEAR_MS;
}

export class Deliveries {
  /** By device and kind of stop. */
  readonly #open = new Map<string, Attempt>();
  /** Only those that concern a listed stop, so that key presses do not fill the memory. */
  #ended: Attempt[] = [];
  readonly #lastSampled = new Map<string, string>();
  /** When the e-stop that now stands was latched. */
  #latchedMs: number | undefined;

  constructor(
    private readonly stopTimesMs: readonly number[],
    readonly sampled: boolean,
  ) {}

  take({ mode, devices }: Status, atMs: number): void {
    this.#latchedMs = mode === 'estop' ? (this.#latchedMs ?? atMs) : undefined;
    for (const { id, stop, alarms } of devices) {
      if (this.sampled) this.#sample(id, stop, atMs);
      if (stop?.delivery !== 'undelivered') continue;
      // It may have failed before this run began, and then has no step here.
      this.step(id, stop, atMs);
      if (alarms.includes(MOVED_UNDER_ESTOP)) this.#retract(id, this.#latchedMs ?? atMs);
    }
  }

  step(device: string, { kind, delivery }: StopStep, atMs: number): void {
    const halt = kind === 'halt';
    const key = `${halt} ${device}`;
    // New motion came before the last halt was known to have arrived.
    if (halt && delivery === 'pending' && this.#open.get(key)?.outcome === 'unknown') this.#end(key);
    const arrived = delivery === 'sent' || delivery === 'acknowledged';
    if (!this.#open.has(key) && !arrived)
      this.#open.set(key, { device, halt, fromMs: atMs, outcome: 'unknown' });
    const attempt = this.#open.get(key);
    if (!attempt || delivery === 'pending') return;
    attempt.outcome = delivery;
    if (!arrived) return;
    attempt.arrivedMs = atMs;
    this.#end(key);
  }

  of({ timeMs: stopMs, kind, device: named }: ListedStop, devices: readonly string[]): StopDelivery[] {
    const earliestMs = stopMs - NEAR_MS - (this.sampled ? SAMPLE_MS : 0);
    const isOlderDebt = ({ device, fromMs }: Attempt): boolean =>
      kind === 'forced' && device !== (named ?? device) && fromMs < earliestMs;
    // A device's own stop covers a halt that was sent with it.
    const attempts = [...this.#ended, ...this.#open.values()]
      .filter((attempt) => concerns(attempt, stopMs) && !isOlderDebt(attempt))
      .sort((a, b) => +a.halt - +b.halt || Math.abs(a.fromMs - stopMs) - Math.abs(b.fromMs - stopMs));
    return devices.flatMap((device) => {
      const attempt = attempts.find((each) => each.device === device);
      if (!attempt) return [];
      const { fromMs, outcome, arrivedMs } = attempt;
      const sinceMs = this.sampled || fromMs < stopMs - NEAR_MS ? stopMs : fromMs;
      const tookMs = arrivedMs === undefined ? null : Math.max(1, Math.ceil(arrivedMs - sinceMs));
      return [{ device, outcome, tookMs }];
    });
  }

  /** Takes a device's stop as the state shows it, which may skip `pending`. */
  #sample(device: string, stop: StopStep | null, atMs: number): void {
    const [before, text] = [this.#lastSampled.get(device), stop ? `${stop.kind} ${stop.delivery}` : ''];
    this.#lastSampled.set(device, text);
    if (!stop || text === before) return;
    if (stop.delivery !== 'pending') this.step(device, { ...stop, delivery: 'pending' }, atMs - SAMPLE_MS);
    this.step(device, stop, atMs);
  }

  /** The device still moves, so the stops that seemed to arrive since then are all still owed. */
  #retract(device: string, sinceMs: number): void {
    const owed = this.#open.get(`false ${device}`);
    const mistaken = this.#ended.filter(
      (each) => each.device === device && !each.halt && each.arrivedMs! >= sinceMs - NEAR_MS,
    );
    if (!owed || mistaken.length === 0) return;
    owed.fromMs = mistaken[0]!.fromMs;
    this.#ended = this.#ended.filter((each) => !mistaken.includes(each));
  }

  #end(key: string): void {
    const attempt = this.#open.get(key)!;
    this.#open.delete(key);
    if (this.stopTimesMs.some((stopMs) => concerns(attempt, stopMs))) this.#ended.push(attempt);
  }
}
