/** How a guardian is started, what it is told on its standard input, and what it reports. */
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { DeviceView, RigEntry } from '../devices/status.js';
import type { DeviceDebt } from './device-debt.js';

/** Every exit of a controller, and a guardian's after SIGTERM, is over by then. */
export const EXIT_LIMIT_MS = 2900;

/** How long a guardian tries before it first reports. A board that restarts on opening gets its settle time too. */
export function reportAfterMs(rig: readonly RigEntry[]): number {
  return 2000 + Math.max(0, ...rig.map(({ settings }) => settings.settle_ms ?? 0));
}

/** It runs little code and seldom, so compilers and their threads would only cost memory. */
const NODE_FLAGS = ['--no-opt', '--no-sparkplug', '--max-semi-space-size=1', '--v8-pool-size=1'];

/** The variable that holds a guardian's first messages. Its parent may freeze or die before it can write any. */
export const FIRST_MESSAGES = 'ROVERDECK_FIRST_ORDERS';

/**
 * One JSON object a line. When the input ends, the guardian sends the owed stops.
 * The names stay as released: after an upgrade, a controller that still runs starts the new guardian.
 */
export type GuardianMessage =
  /** `recording` is the file that the controller is writing. */
  | {
      readonly type: 'accounts';
      readonly accounts: readonly DeviceDebt[];
      readonly recording?: string | undefined;
    }
  /** With `echo`, the guardian answers with an empty line. */
  | { readonly type: 'beat'; readonly going: boolean; readonly echo?: boolean }
  | { readonly type: 'ending' };

/** A device whose code a guardian could not load. It sends the list of these as one line, once it has loaded. */
export interface Unstoppable {
  readonly id: string;
  readonly problem: string;
}

/** How far a device's stop got. */
export type StopOutcome = Pick<DeviceView, 'id' | 'simulated' | 'reason'> & NonNullable<DeviceView['stop']>;

export function undelivered(
  { id, simulated }: RigEntry,
  kind: StopOutcome['kind'],
  reason: string,
): StopOutcome {
  return { id, simulated, reason, kind, delivery: 'undelivered' };
}

export interface GuardianReport {
  /** It killed the controller. */
  readonly froze: boolean;
  readonly stops: readonly StopOutcome[];
  /** The devices whose stop it has given up on. */
  readonly abandoned?: readonly string[];
  /** The devices whose debt or latch it could not write down, each with the cause. */
  readonly unsaved: readonly { readonly id: string; readonly problem: string }[];
}

export type GuardianProcess = ChildProcessByStdio<Writable, Readable, null>;

/** In a session of its own, no signal for a terminal or a process group reaches it. */
export function startGuardian(watchedPid?: number, first: readonly GuardianMessage[] = []): GuardianProcess {
  const entry = fileURLToPath(new URL('guardian.js', import.meta.url));
  const args = [...NODE_FLAGS, entry, ...(watchedPid === undefined ? [] : [String(watchedPid)])];
  const env = { ...process.env, [FIRST_MESSAGES]: first.map(encodeForGuardian).join('') };
  const child = spawn(process.execPath, args, { env, detached: true, stdio: ['pipe', 'pipe', 'ignore'] });
  // Out of descriptors, `spawn` gives no pipes, and reports that later.
  child.on('error', () => {});
  if (!child.stdin) throw new Error('no more files can be opened');
  child.stdin.on('error', () => {});
  child.stdout.on('error', () => {});
  return child;
}

export function encodeForGuardian(message: GuardianMessage): string {
  return `${JSON.stringify(message)}\n`;
}
