/**
 * Decides how fast a picture may be written to a link that also carries pings. Pure.
 *
 * A frame goes in small slices. Every other ping is sent just behind a slice, and comes back later than the rest
 * by the time that the link took for that slice. The rate is steered to keep that near TARGET_MS, so the link's
 * speed is found without ever filling it.
 */
import { clamp } from '../../base/range.js';

/** A slice is this much of the rate. With TARGET_MS, the picture takes about half of the link. */
const SLICE_MS = 20;
const TARGET_MS = 11;
/** The delay of a slice is left alone within this much of the target. */
const LEEWAY_MS = 3;
/** A ping that is this much later than usual shows a queue, and nothing more is written until it is back. */
const QUEUED_MS = 25;
/** The usual round trip is taken to be at most this much over the shortest, or a queue would become usual. */
const MOST_JITTER_MS = 20;
/** More would not fit into a pty at once, and the next ping would wait for the rest. */
const MAX_SLICE_BYTES = 8000;
const MIN_RATE = 4000;
const FIRST_RATE = 8000;
const KEPT_ROUND_TRIPS = 40;
const KEPT_PINGS = 128;

interface Ping {
  readonly sentAtMs: number;
  /** The rate when it was sent. A late answer says nothing about the rate now. */
  readonly rate: number;
  /** The share of a whole slice that was written just ahead of it. */
  readonly load: number;
}

export class Pacer {
  /** In bytes a second. */
  #rate = FIRST_RATE;
  #waiting: Ping[] = [];
  /** Those of pings that had no slice ahead of them. */
  #roundTrips: number[] = [];
  #usualMs: number | undefined;
  #lastSliceMs = 0;
  #lateAnswers = 0;
  /** Set for a link that cannot be measured. */
  fixedRate: number | undefined;

  constructor(private readonly maxRate: number) {}

  get rate(): number {
    return Math.min(this.maxRate, this.fixedRate ?? this.#rate);
  }

  /** The usual one, or 0 where it is not known. */
  get roundTripMs(): number {
    return this.#usualMs ?? 0;
  }

  get sliceBytes(): number {
    return Math.min(MAX_SLICE_BYTES, (this.rate * SLICE_MS) / 1000);
  }

  get sliceEveryMs(): number {
    return (1000 * this.sliceBytes) / this.rate;
  }

  /** On a fast link a frame takes 40 ms. A slow one gets about four a second, to leave enough bytes for each. */
  get frameBytes(): number {
    return Math.round(Math.max(this.rate * 0.04, Math.min(this.rate * 0.26, 12_000)));
  }

  /** A slice is made of whole pieces. */
  get pieceBytes(): number {
    return Math.round(clamp(this.sliceBytes / 4, 96, 1024));
  }

  /** Whether a slice may be written now. */
  isClear(nowMs: number): boolean {
    if (this.fixedRate !== undefined) return true;
    if (this.#usualMs === undefined) return false;
    return nowMs - (this.#waiting[0]?.sentAtMs ?? nowMs) < this.#usualMs + QUEUED_MS;
  }

  pinged(sentAtMs: number, bytesAhead: number): void {
    if (this.#waiting.length < KEPT_PINGS)
      this.#waiting.push({ sentAtMs, rate: this.rate, load: bytesAhead / this.sliceBytes });
  }

  /** Answers come in order, so this also settles every earlier ping. */
  answered(sentAtMs: number, nowMs: number): void {
    const ping = this.#waiting.find((waiting) => waiting.sentAtMs === sentAtMs);
    this.#waiting = this.#waiting.filter((waiting) => waiting.sentAtMs > sentAtMs);
    if (!ping) return;
    const tookMs = nowMs - sentAtMs;
    if (ping.load === 0) this.#noteRoundTrip(tookMs);
    const overMs = tookMs - (this.#usualMs ?? tookMs);
    // One late answer is mostly a busy processor or a radio's retry. Two in a row are a queue.
    this.#lateAnswers = overMs > QUEUED_MS ? this.#lateAnswers + 1 : 0;
    if (this.#lateAnswers >= 2) this.#slowTo(ping.rate * 0.6);
    if (ping.load >= 0.5) this.#steer(ping, overMs / ping.load);
  }

  #noteRoundTrip(tookMs: number): void {
    this.#roundTrips = [...this.#roundTrips, tookMs].slice(-KEPT_ROUND_TRIPS);
    const sorted = this.#roundTrips.toSorted((a, b) => a - b);
    this.#usualMs = Math.min(sorted[sorted.length >> 1]!, sorted[0]! + MOST_JITTER_MS);
  }

  #steer({ rate }: Ping, sliceMs: number): void {
    const surelyMs = Math.min(sliceMs, this.#lastSliceMs);
    this.#lastSliceMs = sliceMs;
    if (surelyMs > TARGET_MS + LEEWAY_MS) return this.#slowTo(rate * Math.max(0.5, TARGET_MS / surelyMs));
    if (sliceMs > TARGET_MS - LEEWAY_MS) return;
    // Once slices are full, a higher rate brings them closer, and only a queue can show that it is too high.
    const growth = this.sliceBytes < MAX_SLICE_BYTES ? 1.3 : 1.1;
    this.#rate = Math.min(this.maxRate, Math.max(this.#rate, rate * growth));
  }

  #slowTo(rate: number): void {
    this.#rate = Math.max(MIN_RATE, Math.min(this.#rate, rate));
  }
}
