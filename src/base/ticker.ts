import { now } from './time.js';

/** Node's timers count whole milliseconds, so a precise tick wakes this early and sleeps the rest. */
const EARLY_MS = 1.1;
/** Ticks later than this are skipped. Sending them in a burst would only fill the link. */
const CATCH_UP_MS = 20;
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

export interface Exactness {
  /** Whether the next tick must be on time. */
  wanted(): boolean;
  /** Runs just ahead of every tick, for work whose length would make the tick uneven. */
  prepare(): void;
}

/**
 * Calls `tick` at `rateHz` on absolute deadlines, and returns the function that ends it.
 * `setInterval` drifts and cannot reach 1 kHz. While exactness is wanted, the last millisecond or two before
 * each deadline is slept in `Atomics.wait`, which is exact and uses no processor time.
 */
export function startTicker(rateHz: number, tick: () => void, exactness?: Exactness): () => void {
  const periodMs = 1000 / rateHz;
  // Deadlines are multiples of the period, so that tickers fall due together and the process wakes less often.
  let deadline = (Math.floor(now() / periodMs) + 1) * periodMs;
  let timer: NodeJS.Timeout | undefined;
  let running = true;
  let exact = false;
  let timerMs = 0;

  function fireIn(delayMs: number): void {
    timer = delayMs === timerMs ? timer!.refresh() : setTimeout(fire, (timerMs = delayMs));
  }

  function schedule(): void {
    const leftMs = deadline - now();
    exact = exactness?.wanted() ?? false;
    if (!exact && leftMs > 0) fireIn(Math.ceil(leftMs));
    else if (leftMs >= EARLY_MS + 1) fireIn(Math.floor(leftMs - EARLY_MS));
    else setImmediate(fire);
  }

  function fire(): void {
    if (running) exactness?.prepare();
    if (!running) return;
    if (exact) Atomics.wait(neverSignalled, 0, 0, deadline - now());
    const lateMs = now() - deadline;
    deadline += periodMs * (lateMs > CATCH_UP_MS ? Math.ceil(lateMs / periodMs) : 1);
    tick();
    if (running) schedule();
  }

  schedule();
  return () => {
    running = false;
    clearTimeout(timer);
  };
}

/** As `setInterval`, but in step with the other tickers. The first call comes within one period. */
export function every(periodMs: number, tick: () => void): () => void {
  return startTicker(1000 / periodMs, tick);
}
