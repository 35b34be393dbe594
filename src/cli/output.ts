import type { Report } from '../client/recovery/report.js';
import { printable } from '../base/text.js';

const MAX_LINE = 4000;

let results: NodeJS.WritableStream | undefined;

/** For a command whose standard output holds nothing but JSON. */
export function sayOnStandardError(): void {
  results = process.stderr;
}

/** Results go to standard output. */
export function say(...lines: string[]): void {
  for (const line of lines) (results ?? process.stdout).write(`${printable(line, MAX_LINE)}\n`);
}

/** Everything else goes to standard error. */
export function remark(...lines: string[]): void {
  for (const line of lines) process.stderr.write(`${printable(line, MAX_LINE)}\n`);
}

/** Prints how a controller ended, and gives the exit code. */
export function conclude({ ok, report, reason }: Report & { reason?: string }, print = say): number {
  if (!ok && reason) remark(`roverdeck: ${reason}`);
  print(...report);
  return ok ? 0 : 1;
}
