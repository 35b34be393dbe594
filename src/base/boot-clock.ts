/** A clock that all processes share, and that no change of the date can move. It starts again at each boot. */
import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';

export interface BootTime {
  /** Tells one boot from another. Empty where the system has no such id. */
  readonly boot: string;
  readonly uptimeS: number;
}

let boot: string | undefined;

export function bootId(): string {
  try {
    return (boot ??= readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim());
  } catch {
    return '';
  }
}

export function bootTime(): BootTime {
  return { boot: bootId(), uptimeS: uptime() };
}

/** `undefined` for a time from another boot. */
export function msSince(then: BootTime): number | undefined {
  const { boot, uptimeS } = bootTime();
  return then.boot === boot && then.uptimeS <= uptimeS ? (uptimeS - then.uptimeS) * 1000 : undefined;
}
