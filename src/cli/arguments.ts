/** Reads the command line with meow, and refuses whatever meow would let pass unnoticed. */
import meow from 'meow';
import { UsageError } from '../base/errors.js';
import { nearest, suggest } from '../base/suggest.js';
import { cutAtUrl } from '../base/text.js';
import { FLAGS, flagsFor, SUBCOMMANDS } from './catalogue.js';
import type { Invocation } from './invocation.js';

const camelCase = (name: string): string =>
  name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

const seeHelp = (name: string): string => `see "roverdeck ${name && `${name} `}--help"`;

function read(argv: readonly string[], name = ''): { input: string[]; flags: Record<string, unknown> } {
  const flags = Object.entries(flagsFor(name)).map(
    ([flag, { value }]) =>
      [camelCase(flag), value ? { type: 'string', isMultiple: true } : { type: 'boolean' }] as const,
  );
  return meow({
    importMeta: import.meta,
    pkg: { name: 'roverdeck' },
    argv,
    autoHelp: false,
    autoVersion: false,
    flags: {
      ...Object.fromEntries(flags),
      help: { type: 'boolean', shortFlag: 'h' },
      version: { type: 'boolean' },
    },
  });
}

/** The flags as they were typed. meow also takes `--kmcRate` and `--no-arm`, and ignores unknown flags. */
function typedFlags(argv: readonly string[]): string[] {
  const words = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  return words.filter((word) => /^-[^\d.]/.test(word)).map((word) => word.split('=')[0]!);
}

function checkSpelling(typed: readonly string[], name: string): void {
  const known = Object.hasOwn(SUBCOMMANDS, name);
  const every = Object.keys(FLAGS).map((flag) => `--${flag}`);
  const wrong = typed.find((flag) => !every.includes(flag));
  if (wrong !== undefined) {
    const guess = nearest(wrong.replace(/^-+/, ''), [...Object.keys(FLAGS), 'help', 'version']);
    throw new UsageError(
      `unknown flag ${wrong}; ${guess ? `did you mean --${guess}?` : seeHelp(known ? name : '')}`,
    );
  }
  if (!known) {
    const listed = Object.keys(SUBCOMMANDS).filter((other) => SUBCOMMANDS[other]!.group);
    throw new UsageError(`unknown command "${cutAtUrl(name)}"; ${suggest(name, listed)}`);
  }
  const allowed = SUBCOMMANDS[name]!.flags;
  for (const [index, flag] of typed.entries()) {
    if (!allowed.includes(flag.slice(2)))
      throw new UsageError(`${flag} does not go with this command; ${seeHelp(name)}`);
    if (typed.indexOf(flag) < index && !SUBCOMMANDS[name]!.repeatable?.includes(flag.slice(2)))
      throw new UsageError(`${flag} is given twice; keep one`);
  }
  if (typed.includes('--record') && typed.includes('--no-record'))
    throw new UsageError('--record and --no-record contradict each other; keep one');
}

/** The first value of a flag that was typed, or true for a switch. */
function valueOf(flag: string, parsed: Record<string, unknown>, name: string): string | true {
  // meow reads --no-record as a value for --record.
  if (flag === 'no-record' && parsed['noRecord'] === false && String(parsed['record']) === 'false')
    return true;
  const [{ value: wanted }, given] = [flagsFor(name)[flag]!, parsed[camelCase(flag)]];
  if (wanted === undefined) {
    if (given !== true) throw new UsageError(`--${flag} takes no value`);
    return true;
  }
  const values = given as string[];
  if (!values[0] || values.includes('')) throw new UsageError(`--${flag} needs a value: --${flag} ${wanted}`);
  return values[0];
}

function checkCount(args: readonly string[], name: string): void {
  const wanted = SUBCOMMANDS[name]!.args;
  if (args.length < wanted.filter((word) => !word.startsWith('[')).length)
    throw new UsageError(`${name} needs ${wanted.join(' ')}; ${seeHelp(name)}`);
  if (args.length > wanted.length && !wanted.at(-1)?.includes('…'))
    throw new UsageError(`unexpected "${cutAtUrl(args[wanted.length]!)}"; ${seeHelp(name)}`);
}

/** Throws a UsageError, in one line, for a mistake. */
export function parseArguments(argv: readonly string[]): Invocation & { name: string } {
  const usual = read(argv);
  const [command = ''] = usual.input;
  const { input, flags: parsed } = SUBCOMMANDS[command]?.ownFlags ? read(argv, command) : usual;
  const [first = '', ...args] = input;
  const name = first === 'help' ? (args[0] ?? '') : first;
  if (Object.hasOwn(SUBCOMMANDS, name) && (first === 'help' || parsed['help']))
    return { name, args, flags: { help: true } };
  if (parsed['version']) return { name, args, flags: { version: true } };

  const typed = typedFlags(argv).filter((flag) => !['--help', '-h'].includes(flag));
  checkSpelling(typed, name);
  const flags = Object.fromEntries(
    typed.map((flag) => [flag.slice(2), valueOf(flag.slice(2), parsed, name)]),
  );
  checkCount(args, name);
  const repeats = SUBCOMMANDS[name]!.repeatable?.includes('socket') && flags['socket'];
  return {
    name,
    args,
    flags,
    ...(flags['ssh'] ? { hosts: parsed['ssh'] as string[] } : {}),
    ...(repeats ? { sockets: parsed['socket'] as string[] } : {}),
  };
}
