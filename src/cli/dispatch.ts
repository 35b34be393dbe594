/** Runs the subcommand that the command line names, and exits with its code. */
import { messageOf, UsageError } from '../base/errors.js';
import { within } from '../base/time.js';
import { VERSION } from '../base/version.js';
import { exitProcess } from '../transport/exit.js';
import { parseArguments } from './arguments.js';
import { SUBCOMMANDS } from './catalogue.js';
import { helpFor } from './help.js';
import { remark } from './output.js';

async function main(): Promise<number> {
  const invocation = parseArguments(process.argv.slice(2));
  const { name, flags } = invocation;
  if (!flags['help'] && !flags['version']) return (await SUBCOMMANDS[name]!.load()).run(invocation);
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
