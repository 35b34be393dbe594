/**
 * The check of a multivator: its settings, each lift down and up, and each sprayer. In Processing the board picks
 * the outputs itself, so no setting of ours could mend its wiring. The findings say which wires to move.
 */
import { indexes } from '../../base/range.js';
import { BLANK, SETTING_NAMES, settingWarnings } from './board-settings.js';
import { SPRAYERS, TILLERS } from './protocol.js';
import type { Telemetry } from './schema.js';
import {
  type Answers,
  choicesOf,
  chosen,
  failed,
  type Finding,
  OK,
  ok,
  type Plan,
  type Step,
} from '../check-plan.js';

/** One output of the board. Its steps are named after it. */
interface Part {
  readonly name: string;
  /** The key that names it in an answer. */
  readonly digit: number;
  readonly jog: string;
  /** Lifts go down first, since a machine at rest has them raised. */
  readonly ways: readonly string[];
}

const lift = (name: string, digit: number, jog: string): Part => ({ name, digit, jog, ways: ['down', 'up'] });

const LIFTS = [
  lift('hitch', TILLERS, 'Hitch'),
  ...indexes(TILLERS).map((id) => lift(`tiller ${id}`, id, `Tiller[${1 << id}]`)),
];
const NOZZLES = indexes(SPRAYERS).map((id): Part => ({
  name: `sprayer ${id}`,
  digit: id,
  jog: `Sprayer[${(1 << id).toString(16)}]`,
  ways: ['on'],
}));

const [REVERSED, ANOTHER, NOTHING] = ['reversed', 'another', 'nothing'];

const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
const called = (name: string): string => (name === 'hitch' ? 'the hitch' : name);
const opposite = (way: string): string => (way === 'up' ? 'down' : 'up');

function settingsFault({ settings }: Telemetry): string | undefined {
  const blank = SETTING_NAMES.filter((name) => settings[name] === BLANK).length;
  if (blank === 0) return settingWarnings(settings)[0];
  return `${blank} ${blank > 1 ? 'settings are' : 'setting is'} blank, so lifts may not move`;
}

function startStep(telemetry: Telemetry): Step {
  const fault = settingsFault(telemetry);
  return {
    id: 'start',
    part: 'Before you start',
    text:
      'Each step moves one lift or opens one sprayer for as long as you hold a key, and then asks what you saw. ' +
      'Lifts have one speed, so press briefly. Keep everyone clear, and have only water in the tanks.',
    hindrance: fault
      ? { text: `set the board up first: ${fault}`, fix: 'settings', to: 'edit its settings' }
      : undefined,
  };
}

function stepsOf(part: Part, way: string, { state }: Telemetry, answers: Answers): Step[] {
  const id = `${part.name} ${way}`;
  const sprays = way === 'on';
  const row = part.digit < SPRAYERS / 2 ? 'left' : 'right';
  const trial: Step = {
    id,
    part: capital(sprays ? part.name : id),
    text: sprays
      ? `${capital(part.name)}, over the ${row} row, should spray, and no other.`
      : `${capital(called(part.name))} should go ${way}, and nothing else move.`,
    motion: () => ({ command: `Jog ${part.jog} ${way}` }),
    hindrance:
      state?.mode === 'Diagnostics'
        ? undefined
        : { text: 'it needs Diagnostics mode', fix: 'diagnostics', to: 'switch' },
    question: 'What happened?',
    choices: choicesOf(
      sprays
        ? { [OK]: 'it sprayed', [ANOTHER]: 'another sprayer did', [NOTHING]: 'nothing sprayed' }
        : {
            [OK]: `it went ${way}`,
            [REVERSED]: `it went ${opposite(way)}`,
            [ANOTHER]: 'another part moved',
            [NOTHING]: 'nothing moved',
          },
    ),
  };
  if (answers[id] !== ANOTHER) return [trial];
  const others = (sprays ? NOZZLES : LIFTS)
    .filter((other) => other !== part)
    .sort((a, b) => a.digit - b.digit);
  const choices = others.map(({ name, digit }) => ({ digit, label: name, answer: name }));
  return [trial, { ...trial, id: `${id}: which`, followsUp: true, question: 'Which one?', choices }];
}

function findingOf({ name, ways }: Part, answers: Answers, isSetUp: boolean): Finding | undefined {
  const seen = ways.flatMap((way) => chosen(answers, `${name} ${way}`) ?? []);
  const other = ways.map((way) => chosen(answers, `${name} ${way}: which`)).find(Boolean);
  const fault = (text: string): Finding => failed(`${capital(name)}: ${text}`);
  if (other)
    return fault(`its output works ${called(other)}. Move the wires of ${called(other)} to its own output.`);
  if (seen.includes(ANOTHER)) return fault('its output works another part. Trace its wires.');
  if (seen.includes(REVERSED)) return fault('goes the wrong way. Exchange its up and down wires.');
  const dead = ways.filter((way) => answers[`${name} ${way}`] === NOTHING);
  if (dead.length === 0) return undefined;
  if (ways.length === 1) return fault('does not spray. Check its valve, the pump and the e-stop latch.');
  const advice = isSetUp
    ? 'Check its wires, its end stop and the e-stop latch.'
    : 'Set the board up, and try again.';
  return fault(`does not go ${dead.join(' or ')}. ${advice}`);
}

export function checkPlan(_settings: unknown, telemetry: Telemetry): Plan {
  const parts = [...LIFTS, ...NOZZLES];
  return {
    paced: false,
    steps: (answers) => [
      startStep(telemetry),
      ...parts.flatMap((part) => part.ways.flatMap((way) => stepsOf(part, way, telemetry, answers))),
    ],
    conclude(answers) {
      const fault = settingsFault(telemetry);
      const sound = parts.filter(({ name, ways }) => ways.every((way) => answers[`${name} ${way}`] === OK));
      const findings = [
        ...(fault ? [failed(`Set-up: ${fault}. See "roverdeck settings --help".`)] : []),
        ...parts.flatMap((part) => findingOf(part, answers, !fault) ?? []),
        ...(sound.length > 0 ? [ok(`Working: ${sound.map(({ name }) => name).join(', ')}.`)] : []),
      ];
      return { findings, wanted: {} };
    },
  };
}
