/** The check of a KMC car: its drive and steering, and then which motor is on which side. */
import { round } from '../../base/range.js';
import type { Settings } from './schema.js';
import { axesPlan, DRIVE, STEERING } from '../check-axes.js';
import { choicesOf, chosen, failed, type Finding, OK, ok, type Plan, type Step } from '../check-plan.js';

const SIDES = ['left', 'right'] as const;
const SWAPPED = 'swapped';

function motorStep(side: (typeof SIDES)[number], settings: Settings): Step {
  const motor = settings[`allstate_motor_${side}`];
  return {
    id: `${side} motor`,
    part: side === 'left' ? 'Left motor' : 'Right motor',
    text: `Motor ${motor} alone should turn the ${side} wheel, either way.`,
    motion: ({ ofTop }) => ({ command: `erpm ${motor} ${round(ofTop * settings.max_erpm)}` }),
    question: 'Which wheel turned?',
    choices: choicesOf({
      [OK]: `the ${side} one`,
      [SWAPPED]: `the ${side === 'left' ? 'right' : 'left'} one`,
      nothing: 'neither',
      other: 'both',
    }),
  };
}

function findingOf({ part }: Step, answer: string): Finding {
  if (answer === OK) return ok(`${part}: turns its own wheel.`);
  if (answer === SWAPPED) return failed(`${part}: turns the other side's wheel.`);
  if (answer === 'other') return failed(`${part}: turns both wheels. Lift them, and try again.`);
  return failed(`${part}: nothing moved. Try more speed, and check its id and its wires.`);
}

export function checkPlan(settings: Settings): Plan {
  const axes = axesPlan([DRIVE, STEERING], settings);
  const motors = SIDES.map((side) => motorStep(side, settings));
  return {
    paced: true,
    steps: (answers) => [...axes.steps(answers), ...motors],
    conclude(answers) {
      const { findings, wanted } = axes.conclude(answers);
      const ofMotors = motors.flatMap((step) => {
        const answer = chosen(answers, step.id);
        return answer ? [findingOf(step, answer)] : [];
      });
      const exchanged = motors.every(({ id }) => answers[id] === SWAPPED) && {
        allstate_motor_left: settings.allstate_motor_right,
        allstate_motor_right: settings.allstate_motor_left,
      };
      return { findings: [...findings, ...ofMotors], wanted: { ...wanted, ...exchanged } };
    },
  };
}
