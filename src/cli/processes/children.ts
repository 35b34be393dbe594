/** Forks the controller and the simulators. Each does nothing until its first message, and ends with its parent. */
import { type ChildProcess, fork } from 'node:child_process';

let preloaded: ChildProcess | undefined;

/** The child gets a session of its own, so that the terminal's hang-up and Ctrl+Z cannot reach it. */
function start(entry: string): ChildProcess {
  return fork(new URL(entry, import.meta.url), {
    detached: true,
    // Each of V8's helper threads keeps the memory that its largest compilation took.
    execArgv: [...process.execArgv, '--v8-pool-size=1'],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  }).on('error', () => {});
}

/** Starts the process that the next `forkController` returns. */
export function preloadController(): void {
  preloaded = start('controller.js');
}

export function dismissPreloaded(): void {
  preloaded?.kill('SIGKILL');
  preloaded = undefined;
}

export function forkController(): ChildProcess {
  const controller = preloaded ?? start('controller.js');
  preloaded = undefined;
  return controller;
}

export function forkSimulators(): ChildProcess {
  return start('simulators.js');
}
