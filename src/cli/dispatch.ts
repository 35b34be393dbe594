/** Runs the subcommand that the command line names, and exits with its code. */
import { messageOf, UsageError } from '../base/errors.js';
import { within } from '../base/time.js';
import { VERSION } from '../base/version.js';
import { exitProcess } from '../transport/exit.js';
import { parseArguments } from './arguments.js';
import { SUBCOMMANDS } from './catalogue.js';
import { helpFor } from './help.js';
import { remark } from './output.js';

const argv = process.argv.slice(2);

/** An e-stop is obeyed even if its command line is wrong, or `send` cannot reach the device that it names. */
async function failAfterAnyEstop(error: unknown): Promise<never> {
  const { asksForEstop, estopAnyway, salvage } = await import('./estop-anyway.js');
  const invocation = salvage(argv);
  if (asksForEstop(invocation)) await estopAnyway(invocation);
  throw error;
}

async function main(): Promise<number> {
  const invocation = await Promise.resolve(argv).then(parseArguments).catch(failAfterAnyEstop);
  const { name, flags } = invocation;
  if (!flags['help'] && !flags['version']) {
    const running = SUBCOMMANDS[name]!.load().then((runner) => runner.run(invocation));
    return name === 'send' ? running.catch(failAfterAnyEstop) : running;
  }
  process.stdout.write(flags['help'] ? helpFor(name) : `${VERSION}\n`);
  return 0;
}

// A reader that has gone, such as `head` or a terminal that hung up, must not interrupt making safe.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const exitCode = await main().catch((error: unknown) => {
  remark(`roverdeck: ${messageOf(error)}`);
  return error instanceof UsageError ? 2 : 1;
});
await within(2000, new Promise((resolve) => process.stdout.write('', resolve)));
await exitProcess(exitCode);
