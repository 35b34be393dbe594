import meow from 'meow';
import { UsageError } from '../base/errors.js';
import { suggest } from '../base/text.js';
import { FLAGS, SUBCOMMANDS } from './catalogue.js';
import type { Invocation } from './invocation.js';

const camelCase = (name: string): string =>
  name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Reads a command line. Throws a UsageError, in one line, for anything that would otherwise be ignored. */
export function parseArguments(argv: readonly string[]): Invocation & { name: string } {
  const options = argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined);
  const given = options.filter((word) => /^-[^\d.]/.test(word)).map((word) => word.split('=')[0]!);
  const twice = given.filter((flag, index) => given.indexOf(flag) !== index);

  // Switches are read here: the parser would take --no-record as a value for --record.
  const takesValue = (flag: string): boolean => FLAGS[flag.slice(2)]?.value !== undefined;
  const switches = given.filter((flag) => !takesValue(flag));
  const { input, flags: values } = meow('', {
    importMeta: import.meta,
    pkg: { name: 'roverdeck' },
    argv: argv.filter((word) => !switches.includes(word.split('=')[0]!)),
    autoHelp: false,
    autoVersion: false,
    flags: Object.fromEntries(
      given
        .filter(takesValue)
        .map((flag) => [camelCase(flag.slice(2)), { type: 'string', isMultiple: true } as const]),
    ),
  });
  const valuesOf = (flag: string): string[] => [values[camelCase(flag.slice(2))] ?? []].flat().map(String);
  const [first = '', ...args] = input.map(String);
  const wantsHelp = first === 'help' || switches.includes('--help') || switches.includes('-h');
  const name = first === 'help' ? (args[0] ?? '') : first;
  const known = Object.hasOwn(SUBCOMMANDS, name);
  if (known && wantsHelp) return { name, args, flags: { help: true } };
  if (switches.includes('--version')) return { name, args, flags: { version: true } };

  const allowed = (known ? SUBCOMMANDS[name]!.flags : Object.keys(FLAGS)).map((flag) => `--${flag}`);
  const help = `see "roverdeck ${known && name ? `${name} ` : ''}--help"`;
  const flags: Record<string, string | boolean> = {};
  for (const flag of given) {
    if (!allowed.includes(flag)) {
      const guess = suggest(flag, allowed);
      const misplaced = Object.hasOwn(FLAGS, flag.slice(2));
      throw new UsageError(
        misplaced
          ? `${flag} does not go with this command; ${help}`
          : `unknown flag ${flag}; ${guess.endsWith('?') ? guess : help}`,
      );
    }
    if (twice.includes(flag) && !(flag === '--ssh' && allowed.includes('--fleet')))
      throw new UsageError(`${flag} is given twice; keep one`);
    const all = valuesOf(flag);
    const [value] = all;
    if (takesValue(flag) && (!value || all.includes('')))
      throw new UsageError(`${flag} needs a value: ${flag} ${FLAGS[flag.slice(2)]!.value}`);
    if (!takesValue(flag) && !options.includes(flag)) throw new UsageError(`${flag} takes no value`);
    flags[flag.slice(2)] = takesValue(flag) ? String(value) : true;
  }
  if (!known)
    throw new UsageError(
      `unknown command "${name}"; ${suggest(
        name,
        Object.keys(SUBCOMMANDS).filter((other) => other && SUBCOMMANDS[other]!.summary),
      )}`,
    );
  if (flags['record'] && flags['no-record'])
    throw new UsageError('--record and --no-record contradict each other; keep one');
  const wanted = SUBCOMMANDS[name]!.args;
  if (args.length < wanted.filter((word) => !word.startsWith('[')).length)
    throw new UsageError(`${name} needs ${wanted.join(' ')}; ${help}`);
  if (args.length > wanted.length && !wanted.at(-1)?.endsWith('…'))
    throw new UsageError(`unexpected "${args[wanted.length]}"; ${help}`);
  return { name, args, flags, ...(flags['ssh'] ? { hosts: valuesOf('--ssh') } : {}) };
}
