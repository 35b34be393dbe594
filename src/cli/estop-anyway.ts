/** For an e-stop that cannot go the way it was asked to. It is carried out as `roverdeck estop` would. */
import type { Readable } from 'node:stream';
import { messageOf } from '../base/errors.js';
import { within } from '../base/time.js';
import { EstopAwareLines, estopIn } from '../client/protocol/estop-text.js';
import { FLAGS } from './catalogue.js';
import type { Invocation } from './invocation.js';
import { remark } from './output.js';

/** Time for a program to write its last words, such as an e-stop in its handler of Ctrl+C. */
const LAST_WORDS_MS = 250;

/** The flags that can be made out in a command line that was refused, and the words beside them. */
export function salvage(argv: readonly string[]): Invocation {
  const words = argv.flatMap((word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? word);
  const flags: Record<string, string | boolean> = {};
  const [args, hosts]: [string[], string[]] = [[], []];
  for (let word; (word = words.shift()) !== undefined;) {
    const name = word.replace(/^--/, '');
    if (name === word || !Object.hasOwn(FLAGS, name)) args.push(word);
    else if (FLAGS[name]!.value === undefined) flags[name] = true;
    else if (words[0] && !words[0].startsWith('--')) {
      const value = (flags[name] = words.shift()!);
      if (name === 'ssh') hosts.push(value);
    }
  }
  return { flags, args, hosts };
}

/** Such as `estop --now`, `E-STOP`, `stop`, or `send kmc estop`. */
export function asksForEstop({ args, flags }: Invocation): boolean {
  if (args.includes('--help') || args.includes('-h')) return false;
  const [command = args[0] ?? '', ...rest] = args.filter((word) => !word.startsWith('-'));
  // --sim never reaches a real device.
  if (command === 'send') return !flags['sim'] && estopIn(`${rest.join('\n')}\n`) !== undefined;
  return /^stop$/i.test(command) || estopIn(`${command.replace(/^-+/, '')}\n`) !== undefined;
}

export async function estopAnyway(invocation: Invocation): Promise<void> {
  try {
    await (await import('./commands/estop.js')).run(invocation);
  } catch (error) {
    remark(`roverdeck: ${messageOf(error)}`);
  }
  remark('roverdeck: that was taken as "roverdeck estop"');
}

/** Reads for a moment what a program has written and nobody will act on. Resolves with any e-stop's cause. */
export function unreadEstop(input: Readable): Promise<string | undefined> {
  const found = new Promise<string | undefined>((resolve) => {
    const lines = new EstopAwareLines(0, (read) =>
      read.forEach(({ estop }) => estop && resolve(estop.cause)),
    );
    input.on('data', (chunk: Buffer) => lines.push(chunk)).on('error', () => resolve(undefined));
    input.resume().on('end', () => {
      lines.push(Buffer.from('\n'));
      resolve(undefined);
    });
  });
  return within(LAST_WORDS_MS, found);
}
