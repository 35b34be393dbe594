import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '../../base/errors.js';
import type { StreamOptions } from './options.js';

async function tool(name: string, ...args: string[]): Promise<string> {
  const options = { timeout: 2000, env: { ...process.env, LC_ALL: 'C' } };
  return (await promisify(execFile)(name, [...args, String(process.pid)], options)).stdout;
}

/**
 * Gives the main thread, which runs the stream, SCHED_FIFO priority and a processor of its own.
 * Node has no call for either, so util-linux does it. Resolves with the function that undoes both.
 */
export async function applyRealtime(
  { realtime_priority, cpu_affinity }: StreamOptions,
  warn: (text: string) => void,
): Promise<() => Promise<unknown>> {
  const undo: (() => Promise<string>)[] = [];
  const failed = (option: string, needs: string, error: unknown): void =>
    warn(`${option} has no effect; it needs Linux, ${needs} (${messageOf(error).trim().split('\n').at(-1)})`);
  try {
    if (realtime_priority >= 0) {
      const [, policy = 'OTHER', priority = '0'] =
        /SCHED_([A-Z]+)[^]*?(\d+)\s*$/.exec(await tool('chrt', '-p')) ?? [];
      await tool('chrt', '--fifo', '-p', String(realtime_priority));
      undo.push(() => tool('chrt', `--${policy.toLowerCase()}`, '-p', priority));
    }
  } catch (error) {
    failed('realtime_priority', 'chrt and an rtprio limit or CAP_SYS_NICE', error);
  }
  try {
    if (cpu_affinity >= 0) {
      const before = (await tool('taskset', '-cp')).split(':')[1]!.trim();
      await tool('taskset', '-cp', String(cpu_affinity));
      undo.push(() => tool('taskset', '-cp', before));
    }
  } catch (error) {
    failed('cpu_affinity', 'taskset and a processor with that number', error);
  }
  return () => Promise.allSettled(undo.map((restore) => restore()));
}
