/** The libraries' `stopOnExit`: stops their devices on every ending that a process can catch. */
import { messageOf } from '../base/errors.js';
import { within } from '../base/time.js';
import { exitProcess } from '../transport/exit.js';

export interface Guarded {
  /** Stops, waits for what confirmation there is, and disconnects. */
  close(): Promise<unknown>;
  /** Writes the stop without waiting, for `process.exit`. */
  stopNow(): unknown;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const CLOSE_TIMEOUT_MS = 2500;
/** A daylite hub loses what was sent just before a close. */
const LINGER_MS = 100;

function createGuard(): (device: Guarded) => () => void {
  const devices = new Set<Guarded>();
  let ending = false;

  async function end(finish: () => unknown): Promise<void> {
    if (ending) return;
    ending = true;
    const closes = [...devices].map((device) =>
      device.close().catch((error: unknown) => console.error(`roverdeck: ${messageOf(error)}`)),
    );
    await within(CLOSE_TIMEOUT_MS, Promise.all(closes));
    listen('off');
    finish();
  }

  // If the program has its own listener, that decides what happens. Should it exit, `onExit` sends the stop.
  function onSignal(signal: NodeJS.Signals): void {
    if (process.listenerCount(signal) === 1) void end(() => process.kill(process.pid, signal));
  }

  function onError(error: unknown): void {
    if (ending || process.listenerCount('uncaughtException') > 1) return;
    void end(() => exitProcess(1));
    console.error(error);
  }

  function onExit(): void {
    for (const device of devices) device.stopNow();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LINGER_MS);
  }

  function listen(how: 'prependListener' | 'off'): void {
    const events: NodeJS.EventEmitter = process;
    for (const signal of SIGNALS) events[how](signal, onSignal);
    events[how]('uncaughtException', onError)[how]('exit', onExit);
  }

  return (device) => {
    if (devices.size === 0 && !ending) listen('prependListener');
    devices.add(device);
    return () => {
      if (devices.delete(device) && devices.size === 0 && !ending) listen('off');
    };
  };
}

/** Each library is bundled apart, and they must share one set of listeners. */
const SHARED = Symbol.for('roverdeck.exitGuard');
const shared: typeof globalThis & { [SHARED]?: typeof guardExit } = globalThis;

/** Guards a device until the returned function is called. */
export function guardExit(device: Guarded): () => void {
  return (shared[SHARED] ??= createGuard())(device);
}
