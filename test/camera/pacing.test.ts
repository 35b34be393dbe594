/** A picture on a modelled link, beside the real watch that judges that link's pings. */
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Freshness } from '../../src/camera/freshness.js';
import { Trickle } from '../../src/camera/link/trickle.js';
import { LinkWatch } from '../../src/safety/link-watch.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** One queue that empties at `bytesPerS`. The rest of the screen takes 600 bytes three times a second. */
function linkOf({ bytesPerS, roundTripMs = 20, jitterMs = 0, maxRate = 2_000_000 }) {
  const link = { bytesPerS, down: false, bytes: 0, frames: 0, stalls: 0, mostWaitMs: 0, mostSlackMs: 0 };
  const watch = new LinkWatch('controller');
  let [freeAtMs, answerAtMs, beats] = [0, 0, 0];
  const send = (bytes) =>
    (freeAtMs = Math.max(freeAtMs, performance.now()) + (1000 * bytes) / link.bytesPerS);
  const trickle = new Trickle(maxRate, {
    ready: () => true,
    write: (text) => (send(text.length), (link.bytes += text.length)),
    finished: (whole) => (link.frames += Number(whole)),
  });
  const { pacer } = trickle;
  function ping() {
    const sentAtMs = performance.now();
    const tag = watch.ping(sentAtMs, 40, sentAtMs);
    link.mostWaitMs = Math.max(link.mostWaitMs, send(4) - sentAtMs);
    answerAtMs = Math.max(
      answerAtMs,
      freeAtMs + roundTripMs + (jitterMs * ((beats * beats * 37) % 101)) / 100,
    );
    const answer = () => (
      pacer.answered(sentAtMs, performance.now()),
      watch.answered(performance.now(), tag)
    );
    if (!link.down) setTimeout(answer, answerAtMs - sentAtMs);
    return sentAtMs;
  }
  setInterval(() => {
    if (beats++ % 8 === 0 && send(600) && pacer.fixedRate === undefined) trickle.giveWay(600);
    const piece = 'x'.repeat(pacer.pieceBytes);
    if (!trickle.busy) trickle.load(Array(Math.floor((0.9 * pacer.frameBytes) / piece.length)).fill(piece));
    link.stalls += Number(watch.status(performance.now()) !== 'live');
    link.mostSlackMs = Math.max(link.mostSlackMs, watch.slackMs);
    trickle.beat(pacer.fixedRate === undefined ? ping : undefined);
  }, 40);
  /** Gives the bytes and frames of each second. */
  link.run = (seconds) => {
    link.bytes = link.frames = 0;
    vi.advanceTimersByTime(1000 * seconds);
    return { bytesPerS: link.bytes / seconds, framesPerS: link.frames / seconds };
  };
  return Object.assign(link, { pacer });
}

describe('pacing', () => {
  it.each([
    [30_000, 20, 3],
    [30_000, 300, 3],
    [100_000, 20, 3.5],
    [300_000, 20, 8],
  ])('at %i bytes a second and %i ms moves, and holds up no ping for long', (bytesPerS, roundTripMs, fps) => {
    const link = linkOf({ bytesPerS, roundTripMs });
    link.run(10);
    const steady = link.run(30);
    expect(steady.framesPerS).toBeGreaterThanOrEqual(fps);
    expect(steady.bytesPerS).toBeGreaterThan(0.3 * bytesPerS);
    expect(link.stalls).toBe(0);
    // The screen's own 600 bytes are part of the wait.
    expect(link.mostWaitMs).toBeLessThan(22 + 600_000 / bytesPerS);
  });

  it('leaves the time to a stop as it is without a picture', () => {
    const link = linkOf({ bytesPerS: 30_000 });
    link.run(60);
    expect(link.mostSlackMs).toBe(80);
  });

  it('reaches a megabyte a second on an open link within five seconds', () => {
    const link = linkOf({ bytesPerS: 1e8, roundTripMs: 1 });
    link.run(5);
    expect(link.run(1).bytesPerS).toBeGreaterThan(1_000_000);
  });

  it('keeps moving on a link with jitter', () => {
    const link = linkOf({ bytesPerS: 300_000, jitterMs: 30 });
    link.run(10);
    expect(link.run(30).framesPerS).toBeGreaterThan(3);
    expect(link.stalls).toBe(0);
  });

  it('follows a link that slows to a third, with no stall', () => {
    const link = linkOf({ bytesPerS: 100_000 });
    link.run(10);
    link.bytesPerS = 33_000;
    link.run(3);
    expect(link.run(10).bytesPerS).toBeLessThan(26_000);
    expect(link.stalls).toBe(0);
  });

  it('writes nothing while pings go unanswered', () => {
    const link = linkOf({ bytesPerS: 300_000 });
    link.run(5);
    link.down = true;
    link.run(0.12);
    expect(link.run(5).bytesPerS).toBe(0);
  });

  it('keeps to a fixed budget where there are no pings, and to the most that is allowed', () => {
    const [unmeasured, capped] = [linkOf({ bytesPerS: 1e8 }), linkOf({ bytesPerS: 1e8, maxRate: 50_000 })];
    unmeasured.pacer.fixedRate = 12_000;
    for (const [link, most] of [
      [unmeasured, 12_000],
      [capped, 50_000],
    ]) {
      const { bytesPerS } = link.run(20);
      expect(bytesPerS).toBeLessThanOrEqual(most);
      expect(bytesPerS).toBeGreaterThan(0.75 * most);
    }
  });
});

describe('freshness', () => {
  it('lasts for a second from when the frame left the camera, less the way to the operator', () => {
    const freshness = new Freshness();
    expect([freshness.ageMs(0, 0), freshness.isFresh(0, 0)]).toEqual([null, false]);
    freshness.shown(100, 400);
    expect(freshness.ageMs(400, 50)).toBe(350);
    expect([freshness.isFresh(1100, 0), freshness.isFresh(1101, 0), freshness.isFresh(1100, 1)]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('counts only new frames, of the last two seconds', () => {
    const freshness = new Freshness();
    for (let atMs = 100; atMs <= 3000; atMs += 100) freshness.shown(atMs, atMs);
    freshness.shown(3000, 3010);
    expect([freshness.framesPerS(3010), freshness.framesPerS(5010)]).toEqual([10, 0]);
  });
});
