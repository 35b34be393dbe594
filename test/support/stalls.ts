/** Witnesses of the machine's own stalls, on which the program is right to stop or to drop keys. */
import { spawn, spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { sleep } from '../../src/base/time.js';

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

/** With `queues`, a long wait for a processor counts as a stall too. */
export function witnessStalls({ queues = true } = {}) {
  const witness = [process.execPath, resolve('test/support/stall-witness.js')];
  const pinned = cores().map((core) => ['taskset', '--cpu-list', `${core}`, ...witness, 'core', `${core}`]);
  const commands = [
    ...(pinned.length > 0 ? pinned : [[...witness, 'core', 'any']]),
    ...(queues ? [[...witness, 'queue', join(tmpdir(), 'rd-')]] : []),
  ];
  const stalls = [];
  const children = commands.map(([program, ...args]) => {
    const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    createInterface(child.stdout).on('line', (line) => stalls.push(JSON.parse(line)));
    return child;
  });
  return {
    /** Gives a function that resolves with the stalls from now until it is called, longest first. */
    begin() {
      const fromMs = machineMs();
      return async () => {
        const toMs = machineMs();
        // A stall is reported only once it is over.
        await sleep(300);
        return stalls
          .filter(({ atMs, ms }) => atMs >= fromMs && atMs - ms <= toMs)
          .sort((a, b) => b.ms - a.ms);
      };
    },
    close: () => children.forEach((child) => child.kill()),
  };
}
