/** The check of a skid-steered vehicle: which side each output turns, and which way. */
import { round } from '../base/range.js';
import {
  type Answers,
  type Changes,
  choicesOf,
  chosen,
  type Conclusion,
  failed,
  type Finding,
  ok,
  type Plan,
  type Step,
  VEHICLE_START,
} from './check-plan.js';
import { withScale } from './check-scale.js';
import { hasScale, oneSide, type Scale, scaleOrNominal, type Skid } from './skid-steer.js';

const SIDES = ['left', 'right'] as const;
type Side = (typeof SIDES)[number];

/** For a controller with more motor ports than wheels. */
export interface Ports {
  /** The two that the drive keys use now, and the others. */
  readonly driven: readonly [left: number, right: number];
  readonly spare: readonly number[];
  /** The two that the config names. */
  readonly configured: readonly [left: number, right: number];
  readonly fullPower: number;
}

/** A step, with the output that it drives and the sign that it gives that output. */
interface Trial {
  readonly step: Step;
  readonly output: number;
  readonly sign: number;
  /** The side that it ought to turn. A spare port has none. */
  readonly side?: Side;
}

const QUESTION = 'Which wheels turned, and which way?';

const otherThan = (side: Side): Side => (side === 'left' ? 'right' : 'left');

const labelsFrom = (first: Side): Record<string, string> => ({
  [`${first} forwards`]: `the ${first} side, forwards`,
  [`${first} backwards`]: `the ${first} side, backwards`,
  [`${otherThan(first)} forwards`]: `the ${otherThan(first)} side, forwards`,
  [`${otherThan(first)} backwards`]: `the ${otherThan(first)} side, backwards`,
  nothing: 'nothing moved',
  other: 'something else',
});

function sideTrial(side: Side, skid: Skid, outputs: readonly number[]): Trial {
  return {
    side,
    output: outputs[(side === 'left') === skid.swap_sides ? 1 : 0]!,
    sign: skid[`invert_${side}`] ? -1 : 1,
    step: {
      id: side,
      part: side === 'left' ? 'Left side' : 'Right side',
      text: `The ${side} wheels should turn forwards, and the ${otherThan(side)} ones stand still.`,
      motion: ({ ofLimit }) => oneSide(side, ofLimit, skid),
      question: QUESTION,
      choices: choicesOf(labelsFrom(side)),
    },
  };
}

function portTrial(port: number, fullPower: number): Trial {
  return {
    output: port,
    sign: 1,
    step: {
      id: `port ${port}`,
      part: `Motor port ${port}`,
      text: 'A wheel is missing, and may be on this port. Skip this if the port has an arm or a tool.',
      motion: ({ ofTop }) => ({ command: `motor ${port} power ${round(ofTop * fullPower)}` }),
      question: QUESTION,
      choices: choicesOf(labelsFrom('left')),
    },
  };
}

/** The trials that were seen to turn a side, and whether that side runs backwards on a positive output. */
function turning(side: Side, trials: readonly Trial[], answers: Answers): (Trial & { inverted: boolean })[] {
  return trials.flatMap((trial) => {
    const [seen, way] = chosen(answers, trial.step.id)?.split(' ') ?? [];
    return seen === side ? [{ ...trial, inverted: (way === 'backwards') === trial.sign > 0 }] : [];
  });
}

/** Spare ports are tried only while a wheel is missing. */
function trialsFor(skid: Skid, ports: Ports | undefined, answers: Answers): Trial[] {
  const trials = SIDES.map((side) => sideTrial(side, skid, ports?.driven ?? [0, 1]));
  if (!ports || !SIDES.some((side) => ['nothing', 'other'].includes(chosen(answers, side) ?? '')))
    return trials;
  for (const port of ports.spare)
    if (SIDES.some((side) => turning(side, trials, answers).length === 0))
      trials.push(portTrial(port, ports.fullPower));
  return trials;
}

function findingOf({ step, side, output }: Trial, answer: string, found: boolean): Finding[] {
  const [seen, way] = answer.split(' ');
  if (!side) return way ? [failed(`The ${seen} wheel is on motor port ${output}.`)] : [];
  if (answer === `${side} forwards`) return [ok(`${step.part}: turns forwards.`)];
  if (seen === side) return [failed(`${step.part}: turns backwards.`)];
  if (way) return [failed(`${step.part}: turns the ${seen} wheels instead, ${way}.`)];
  const [fault, advice] =
    answer === 'nothing'
      ? ['nothing moved', 'Try more speed, and check its power and its wires.']
      : ['something else moved', "Check that one output has all of that side's motors, wired alike."];
  return [failed(`${step.part}: ${fault}.${found ? '' : ` ${advice}`}`)];
}

/** The settings that send each side's command to these outputs. */
function routing(left: number, right: number, ports: Ports | undefined): Changes {
  const [first, second] = ports?.configured ?? [0, 1];
  if (left === first && right === second) return { swap_sides: false };
  if (left === second && right === first) return { swap_sides: true };
  return { left_motor: left, right_motor: right, swap_sides: false };
}

function conclude(trials: readonly Trial[], ports: Ports | undefined, answers: Answers): Conclusion {
  const [lefts = [], rights = []] = SIDES.map((side) => turning(side, trials, answers));
  const [left, right] = [lefts, rights].map((all) => (all.length === 1 ? all[0] : undefined));
  const findings = trials.flatMap((trial) => {
    const answer = chosen(answers, trial.step.id);
    return answer ? findingOf(trial, answer, !!left && !!right) : [];
  });
  if (lefts.length > 1 || rights.length > 1)
    return {
      findings: [
        ...findings,
        failed('Two outputs turn the same side. No setting can mend that: check the wires.'),
      ],
      wanted: {},
    };
  // With one side unknown, the other's inversion still holds, provided that it is on the right output.
  const whole = left && right;
  return {
    findings,
    wanted: {
      ...(whole && routing(left.output, right.output, ports)),
      ...(left && (whole ?? left.side === 'left') && { invert_left: left.inverted }),
      ...(right && (whole ?? right.side === 'right') && { invert_right: right.inverted }),
    },
  };
}

export function sidesPlan(skid: Skid, ports?: Ports): Plan {
  return {
    paced: true,
    steps: (answers) => [VEHICLE_START, ...trialsFor(skid, ports, answers).map(({ step }) => step)],
    conclude: (answers) => conclude(trialsFor(skid, ports, answers), ports, answers),
  };
}

/** The sides, and then the scale. A controller of an earlier release has no scale settings, and could not use them. */
export function skidPlan(settings: Skid & Partial<Scale>, ports?: Ports): Plan {
  const plan = sidesPlan(settings, ports);
  if (settings.full_speed_mps === undefined) return plan;
  const { full_speed_mps: fullSpeedMps, track_m: lengthM } = scaleOrNominal(settings);
  return withScale(plan, { known: hasScale(settings), fullSpeedMps, lengthM, length: 'track_m' });
}
