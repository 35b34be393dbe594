/** Has a guardian's stop added to the recording of the controller that it watched. */
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Wiring } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import type { DeviceView } from '../devices/status.js';
import type { DeviceDebt } from '../ledger/device-debt.js';
import { owesStop } from '../ledger/record.js';

const MAX_STEPS = 100;

export type DeliveryStep = NonNullable<DeviceView['stop']> & {
  readonly device: string;
  readonly wallMs: number;
};

export interface GuardianStop {
  readonly wallMs: number;
  readonly froze: boolean;
  readonly steps: DeliveryStep[];
}

/** Each stop counts as undelivered until its session says otherwise, since that may be slow to load, or fail to. */
export function stopFor(due: readonly DeviceDebt[], froze: boolean): GuardianStop {
  const wallMs = Date.now();
  const steps = due
    .filter(({ debt }) => owesStop(debt))
    .map(({ entry, debt }): DeliveryStep => ({
      kind: debt.owed ?? 'safe',
      delivery: 'undelivered',
      device: entry.id,
      wallMs,
    }));
  return { wallMs, froze, steps };
}

export function noteSteps(session: DeviceSession<Wiring>, device: string, { steps }: GuardianStop): void {
  session.on('stop', () => {
    if (session.stop && steps.length < MAX_STEPS) steps.push({ ...session.stop, device, wallMs: Date.now() });
  });
}

/** Another process does the writing, so that a guardian holds no code for recordings and waits for no disk. */
export function addToRecording(file: string, stop: GuardianStop): void {
  const cli = fileURLToPath(new URL('cli.js', import.meta.url));
  spawn(process.execPath, [cli, 'note-stop', file, JSON.stringify(stop)], { stdio: 'ignore' })
    .on('error', () => {})
    .unref();
}
