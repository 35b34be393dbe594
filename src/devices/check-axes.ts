/** The check of a vehicle that mixes its own wheels: each axis, and whether it goes the right way. */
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
  VEHICLE_START,
} from './check-plan.js';

export interface Inversions {
  readonly invert_speed?: boolean;
  readonly invert_steering?: boolean;
  readonly invert_sideways?: boolean;
}

export interface Axis extends Pick<Step, 'id' | 'part' | 'text' | 'motion' | 'question'> {
  readonly setting: keyof Inversions;
  /** The way that it ought to go, and the opposite. */
  readonly ways: readonly [right: string, reversed: string];
}

export const DRIVE: Axis = {
  id: 'drive',
  part: 'Drive',
  text: 'It should drive straight ahead.',
  motion: ({ ofLimit }) => ({ forward: ofLimit, turn: 0 }),
  question: 'Which way did it go?',
  setting: 'invert_speed',
  ways: ['forwards', 'backwards'],
};

/** The question has the same answer whichever way the car rolls. */
export const STEERING: Axis = {
  id: 'steering',
  part: 'Steering',
  text: 'It should steer fully to its left. It also rolls, since some cars steer only then.',
  motion: ({ ofLimit }) => ({ forward: ofLimit, turn: 1 }),
  question: 'To which of its sides did it steer?',
  setting: 'invert_steering',
  ways: ['to its left', 'to its right'],
};

/** It rolls as well, because a base that takes a rate of turn may still be a car. */
export const TURNING: Axis = {
  ...STEERING,
  part: 'Turning',
  text: 'It should roll and turn to its left, which is anticlockwise from above.',
  motion: ({ ofLimit }) => ({ forward: ofLimit, turn: ofLimit }),
  question: 'Which way did it turn, seen from above?',
  ways: ['anticlockwise', 'clockwise'],
};

export const SIDEWAYS: Axis = {
  id: 'sideways',
  part: 'Sideways',
  text: 'It should slide to its left, without turning.',
  motion: ({ ofLimit }) => ({ forward: 0, turn: 0, sideways: ofLimit }),
  question: 'Which way did it slide?',
  setting: 'invert_sideways',
  ways: ['to its left', 'to its right'],
};

const REVERSED = 'reversed';

function stepOf({ ways: [right, reversed], ...step }: Axis, answers: Answers): Step {
  const labels = { [OK]: right, [REVERSED]: reversed, nothing: 'not at all', other: 'some other way' };
  const rollsBack = step.id === STEERING.id && answers[DRIVE.id] === REVERSED;
  const text = rollsBack ? `${step.text} Its drive is still reversed, so it will roll backwards.` : step.text;
  return { ...step, text, choices: choicesOf(labels) };
}

function findingOf({ part, ways: [right, reversed] }: Axis, answer: string): Finding {
  if (answer === OK) return ok(`${part}: goes ${right}.`);
  if (answer === REVERSED) return failed(`${part}: goes ${reversed} when it should go ${right}.`);
  if (answer === 'nothing')
    return failed(`${part}: nothing happened. Try more speed, and check its power and its wires.`);
  return failed(`${part}: goes some other way. No setting can mend that: check each motor's wires.`);
}

export function axesPlan(axes: readonly Axis[], inForce: Inversions): Plan {
  return {
    paced: true,
    steps: (answers) => [VEHICLE_START, ...axes.map((axis) => stepOf(axis, answers))],
    conclude: (answers) => ({
      findings: axes.flatMap((axis) => {
        const answer = chosen(answers, axis.id);
        return answer ? [findingOf(axis, answer)] : [];
      }),
      wanted: Object.fromEntries(
        axes.filter(({ id }) => answers[id] === REVERSED).map(({ setting }) => [setting, !inForce[setting]]),
      ),
    }),
  };
}
