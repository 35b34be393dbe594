import { readFileSync } from 'node:fs';
import { bootId } from './boot-clock.js';
import { codeOf } from './errors.js';

/** When a process started. With its pid, this tells it from every other process on any computer. */
export interface Birth {
  readonly boot: string;
  /** Since that boot, by the kernel's clock. */
  readonly ticks: number;
}

/** `undefined` if there is no such process, or no /proc. */
export function birthOf(pid: number): Birth | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The start time is the twentieth field after the name, which may itself hold spaces and brackets.
    return { boot: bootId(), ticks: Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19]) };
  } catch {
    return undefined;
  }
}

/** Whether any user has a process with this id. */
export function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
