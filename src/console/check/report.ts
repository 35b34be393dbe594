/** The result of a check: what was found, and the config lines that follow from it. Pure. */
import wrapAnsi from 'wrap-ansi';
import { titleOf } from '../../devices/index.js';
import { type Answers, chosen, type Finding, note } from '../../devices/check-plan.js';
import { planFor, type Subject } from './subject.js';

export interface Report {
  readonly headline: string;
  readonly findings: readonly Finding[];
  /** A table's heading and the settings that differ from those in force, or nothing. */
  readonly lines: readonly string[];
}

/** A comment that the terminal broke would no longer be one when it was copied. */
const FINDING_WIDTH = 72;

export const VERDICTS = { ok: 'ok', failed: 'FAIL', note: 'note' } as const;

export const HOW_TO_APPLY = "Set these in the robot's config file, and restart its controller:";

export function reportOf(subject: Subject, answers: Answers): Report {
  const plan = planFor(subject);
  const { findings, wanted } = plan.conclude(answers);
  const left = plan
    .steps(answers)
    .filter(({ id, motion }) => motion && typeof answers[id] !== 'object' && !chosen(answers, id));
  const unchecked = [...new Set(left.map(({ part }) => part.toLowerCase()))];
  const inForce: Record<string, unknown> = { ...subject.settings };
  const changes = Object.entries(wanted).filter(([name, value]) => value !== inForce[name]);
  const table = subject.id === subject.kind ? subject.id : `devices.${subject.id}`;
  const failures = findings.filter(({ verdict }) => verdict === 'failed').length;
  const passed = unchecked.length > 0 ? 'no fault so far' : 'no faults';
  return {
    headline: failures > 0 ? `${failures} ${failures > 1 ? 'faults' : 'fault'}` : passed,
    findings: [...findings, ...(unchecked.length > 0 ? [note(`Not checked: ${unchecked.join(', ')}.`)] : [])],
    lines: changes.length > 0 ? [`[${table}]`, ...changes.map(([name, value]) => `${name} = ${value}`)] : [],
  };
}

/** For the shell, once the console has quit. The whole of it is valid TOML. */
export function printedReport(subject: Subject, answers: Answers): string[] {
  const { headline, findings, lines } = reportOf(subject, answers);
  return [
    `# Check of ${titleOf(subject.id)}${subject.simulated ? ' (simulated)' : ''}: ${headline}`,
    ...findings.flatMap(({ verdict, text }) =>
      wrapAnsi(text, FINDING_WIDTH)
        .split('\n')
        .map((row, index) => `# ${(index === 0 ? VERDICTS[verdict] : '').padEnd(4)} ${row}`),
    ),
    ...(lines.length > 0 ? [`# ${HOW_TO_APPLY}`, ...lines] : []),
    '',
  ];
}
