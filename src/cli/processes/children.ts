/** Forks the controller and the simulators. It imports nothing heavy, so that they can load while the parent does. */
import { type ChildProcess, fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isatty } from 'node:tty';
import { defaultConfigFile } from '../../base/folders.js';

type Entry = 'controller.js' | 'simulators.js';

/** Children that have been started on a guess. Each does nothing until its first message. */
const spares = new Map<Entry, ChildProcess>();

/** In a session of its own, the terminal's hang-up and Ctrl+Z cannot reach it. */
function start(entry: Entry): ChildProcess {
  return fork(new URL(entry, import.meta.url), {
    detached: true,
    // Each of V8's helper threads keeps the memory that its largest compilation took.
    execArgv: [...process.execArgv, '--v8-pool-size=1'],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  }).on('error', () => {});
}

export function child(entry: Entry): ChildProcess {
  const spare = spares.get(entry);
  spares.delete(entry);
  return spare ?? start(entry);
}

export function dismissSpares(): void {
  for (const spare of spares.values()) spare.kill('SIGKILL');
  spares.clear();
}

/** Guesses from the bare command line what will be needed. A wrong guess costs only time. */
export function startSpares(argv: readonly string[]): void {
  const [first = '-'] = argv;
  const isConsole = first.startsWith('-') && isatty(0) && isatty(1);
  if (!(isConsole || first === 'serve') || argv.some((word) => ['-h', '--help', '--version'].includes(word)))
    return;
  const bare =
    argv.every((word) => ['serve', '--no-record'].includes(word)) && !existsSync(defaultConfigFile());
  if (bare || argv.some((word) => /^--sim$|(^|=)sim$/.test(word)))
    spares.set('simulators.js', start('simulators.js'));
  if (isConsole) spares.set('controller.js', start('controller.js'));
  process.on('exit', dismissSpares);
}
