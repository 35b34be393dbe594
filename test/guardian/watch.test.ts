import { spawn } from 'node:child_process';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { now } from '../../src/base/time.js';
import { vitalsOf, Watch } from '../../src/guardian/watch.js';
import { eventually } from '../support/eventually.js';
import { pass, useFakeClock } from '../support/in-memory.js';

describe('the watch', () => {
  useFakeClock();

  /** `share` is how much of a core the controller gets. */
  function watching(state, share = 0) {
    const frozen = vi.fn();
    const watch = new Watch(() => ({ state, cpuMs: now() * share }), frozen);
    watch.heard(true);
    return { watch, frozen };
  }

  it.each([
    ['stopped', 'stopped', 0, 400],
    ['blocked', 'waiting', 0, 400],
    ['in a loop', 'runnable', 1, 400],
    ['in a loop on a busy computer', 'runnable', 0.25, 800],
    ['starved', 'runnable', 0.01, 2000],
  ])('ends a controller that is %s', async (_, state, share, afterMs) => {
    const { frozen } = watching(state, share);
    await pass(afterMs - 1);
    expect(frozen).not.toHaveBeenCalled();
    await pass(30);
    expect(frozen).toHaveBeenCalledOnce();
  });

  it('leaves alone one whose heartbeats are late, and one with nothing going', async () => {
    const { watch, frozen } = watching('waiting');
    for (let beat = 0; beat < 10; beat++) await pass(390).then(() => watch.heard(true));
    watch.heard(false);
    expect(vi.getTimerCount()).toBe(0);
    await pass(60_000);
    expect(frozen).not.toHaveBeenCalled();
  });

  it('gives it time to catch up after the whole computer has stood still', async () => {
    const { frozen } = watching('waiting');
    const clock = performance.now.bind(performance);
    vi.spyOn(performance, 'now').mockImplementation(() => clock() + 5000);
    await pass(200 + 140);
    expect(frozen).not.toHaveBeenCalled();
    await pass(40);
    expect(frozen).toHaveBeenCalledOnce();
  });
});

describe('vitals', () => {
  it('tell a process in a loop from a stopped one', async () => {
    const child = spawn('sh', ['-c', 'while :; do :; done']);
    onTestFinished(() => void child.kill('SIGKILL'));
    await eventually('processor time', () => vitalsOf(child.pid).cpuMs > 0);
    expect(vitalsOf(child.pid).state).toBe('runnable');
    child.kill('SIGSTOP');
    await eventually('the stop', () => vitalsOf(child.pid).state === 'stopped');
  });
});
