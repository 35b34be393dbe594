/** The text of --help, made from the catalogue. */
import { DEVICE_FLAGS, flagsFor, SUBCOMMANDS } from './catalogue.js';

const row = (left: string, right: string): string => `  ${left.padEnd(27)}  ${right}`.trimEnd();
const commandLine = (...words: string[]): string => ['roverdeck', ...words].filter(Boolean).join(' ');
const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? [`${title}:`, ...lines] : [];

const INTRODUCTION = [
  ['roverdeck drives small robots from a terminal, and stops them when you let go.'],
  section('Common commands', [
    row('roverdeck --sim', 'try the console on simulated robots'),
    row('roverdeck --kmc /dev/ttyKMC', 'drive a real one: r arms, w drives, Space stops'),
    row('roverdeck estop', 'e-stop all that you are running, from any shell'),
  ]),
];

function commandSections(): string[][] {
  const commands = Object.entries(SUBCOMMANDS);
  const groups = new Set(commands.flatMap(([, { group }]) => group ?? []));
  return [...groups].map((title) =>
    section(
      title,
      commands
        .filter(([, { group }]) => group === title)
        .map(([name, { args, summary }]) => row([name, ...args].join(' '), summary)),
    ),
  );
}

function flagSections(name: string): string[][] {
  const [{ flags }, known] = [SUBCOMMANDS[name]!, flagsFor(name)];
  const describe = (flag: string): string => row(`--${flag} ${known[flag]!.value ?? ''}`, known[flag]!.help);
  return [
    section('Devices', flags.filter((flag) => DEVICE_FLAGS.includes(flag)).map(describe)),
    section('Flags', [
      ...flags.filter((flag) => !DEVICE_FLAGS.includes(flag)).map(describe),
      row('--help, --version', ''),
    ]),
  ];
}

export function helpFor(name: string): string {
  const { args, summary, flags, example, notes = [] } = SUBCOMMANDS[name]!;
  const usage = [`Usage: ${commandLine(name, ...args, flags.length > 0 ? '[flags]' : '')}`, `  ${summary}`];
  const others = ['   or: roverdeck COMMAND [flags]', '  one of the commands below; each has its own --help'];
  const sections = [
    ...(name === '' ? [...INTRODUCTION, [...usage, ...others], ...commandSections()] : [usage]),
    ...flagSections(name),
    notes,
    section('Example', [`  ${commandLine(name, example)}`]),
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
