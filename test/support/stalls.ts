/** Witnesses of the machine's own stalls, on which the program is right to stop or to drop keys. */
import { spawn, spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { now, sleep } from '../../src/base/time.js';

/** As in stall-witness.js. */
export const STALL_MS = 70;
/** A judge that has to leave out more of the time than this sees too little. */
export const TOO_STALLED_SHARE = 0.6;

/** How the folders of this worker's labs begin. A wait of another worker's process is no stall for this one. */
export const LAB_PREFIX = join(tmpdir(), `rd${process.env.VITEST_POOL_ID ?? ''}-`);

/** The clock that all processes share. */
const machineMs = () => Number(process.hrtime.bigint()) / 1e6;

/** The cores that this process may use, or none where taskset is missing. */
export function cores() {
  const { stdout } = spawnSync('taskset', ['--cpu-list', '--pid', String(process.pid)], { encoding: 'utf8' });
  return (stdout?.split(': ')[1]?.split(',') ?? []).flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** This process plays the terminal and the devices, so they stand still whenever it does. */
function watchOwnTimers(stalls) {
  let wokeAt = now();
  return setInterval(() => {
    const ms = now() - wokeAt;
    if (ms >= STALL_MS) stalls.push({ atMs: machineMs(), ms, what: 'the test itself was held up' });
    wokeAt = now();
  }, 10);
}

/** With `queues`, a long wait for a processor counts as a stall too, and so does this process being held up. */
export function witnessStalls({ queues = true } = {}) {
  const witness = [process.execPath, resolve('test/support/stall-witness.js')];
  const pinned = cores().map((core) => ['taskset', '--cpu-list', `${core}`, ...witness, 'core', `${core}`]);
  const commands = [
    ...(pinned.length > 0 ? pinned : [[...witness, 'core', 'any']]),
    ...(queues ? [[...witness, 'queue', LAB_PREFIX]] : []),
  ];
  const stalls = [];
  const children = commands.map(([program, ...args]) => {
    const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    createInterface(child.stdout).on('line', (line) => stalls.push(JSON.parse(line)));
    return child;
  });
  const timer = queues ? watchOwnTimers(stalls) : undefined;
  // A stall is reported only once it is over.
  const reported = () => sleep(300);
  return {
    /** Resolves with the stalls between two times on this process's clock, as spans, longest first. */
    async between(from, to) {
      await reported();
      const offsetMs = machineMs() - now();
      return stalls
        .map(({ atMs, ms, what }) => ({ from: atMs - offsetMs - ms, to: atMs - offsetMs, what }))
        .filter((stall) => stall.to >= from && stall.from <= to)
        .sort((a, b) => b.to - b.from - (a.to - a.from));
    },
    /** Gives a function that resolves with the stalls from now until it is called, longest first. */
    begin() {
      const fromMs = machineMs();
      return async () => {
        const toMs = machineMs();
        await reported();
        return stalls
          .filter(({ atMs, ms }) => atMs >= fromMs && atMs - ms <= toMs)
          .sort((a, b) => b.ms - a.ms);
      };
    },
    close() {
      clearInterval(timer);
      for (const child of children) child.kill();
    },
  };
}

let shared;

/** The one witness of a worker, which runs one test at a time. It ends with the worker. */
export const sharedWitness = () => (shared ??= witnessStalls());
