/** Gives a vehicle a scale, by comparing a measured distance and a measured turn with the controller's reckoning. */
import {
  type Answers,
  type Conclusion,
  type Measurement,
  note,
  ok,
  type Plan,
  SKIPPED,
  type Step,
} from './check-plan.js';

/** What the controller reckons by. For a vehicle of unknown scale, these are its nominal figures. */
export interface Reckoning {
  readonly known: boolean;
  readonly fullSpeedMps: number;
  /** The length that sets its rate of turn, and that setting's name. */
  readonly lengthM: number;
  readonly length: 'track_m' | 'turn_radius_m';
}

/** As the settings allow. */
const [LEAST, MOST_MPS, MOST_M] = [0.01, 30, 20];
/** The controller samples motion every 100 ms, so a run must be worth this long at full output. */
const SHORTEST_RUN_S = 0.3;
/** A scale that agrees as well as this is left as it is. */
const TOLERANCE = 0.05;

const TOO_SHORT = 'that run is too short to measure; hold the key for longer';

const measurementAt = (answers: Answers, id: string): Measurement | undefined =>
  typeof answers[id] === 'object' ? answers[id] : undefined;

const threeFigures = (value: number): number => Number(value.toPrecision(3));

function speedFrom(distance: Measurement, { fullSpeedMps }: Reckoning): number {
  return (fullSpeedMps * distance.measured) / distance.reckoned;
}

function lengthFrom(distance: Measurement, turn: Measurement, { lengthM }: Reckoning): number {
  return lengthM * (distance.measured / distance.reckoned) * (turn.reckoned / turn.measured);
}

function scaleSteps(answers: Answers, reckoning: Reckoning): Step[] {
  const { fullSpeedMps, lengthM, length } = reckoning;
  const steers = length === 'turn_radius_m';
  const straight: Step = {
    id: 'distance',
    part: 'Distance for the scale',
    text: 'Put it on the ground with room ahead, and mark where it stands. Drive it straight for a metre or more.',
    motion: ({ ofLimit }) => ({ forward: ofLimit, turn: 0 }),
    question: 'How far is it from the mark, in metres?',
    measure: {
      of: 'distance',
      objection(distance) {
        if (distance.reckoned / fullSpeedMps < SHORTEST_RUN_S) return TOO_SHORT;
        const mps = speedFrom(distance, reckoning);
        if (mps >= LEAST && mps <= MOST_MPS) return undefined;
        return `that would make its top speed ${threeFigures(mps)} m/s; give the distance in metres`;
      },
    },
  };
  const turning: Step = {
    id: 'turn',
    part: 'Turn for the scale',
    text: `Note which way it points. ${steers ? 'Drive it round to the left' : 'Spin it to the left'}, once round if you can.`,
    motion: ({ ofLimit }) => (steers ? { forward: ofLimit, turn: 1 } : { forward: 0, turn: ofLimit }),
    question: 'How far has it turned, in degrees? Once round is 360.',
    measure: {
      of: 'turn',
      objection(turn) {
        if ((turn.reckoned * lengthM) / (steers ? 1 : 2) / fullSpeedMps < SHORTEST_RUN_S) return TOO_SHORT;
        const metres = lengthFrom(measurementAt(answers, 'distance')!, turn, reckoning);
        if (metres >= LEAST && metres <= MOST_M) return undefined;
        return `that would make ${length} ${threeFigures(metres)} m; give the turn in degrees`;
      },
    },
  };
  return answers['distance'] === SKIPPED ? [straight] : [straight, turning];
}

function concludeScale(answers: Answers, reckoning: Reckoning): Conclusion {
  const [distance, turn] = [measurementAt(answers, 'distance'), measurementAt(answers, 'turn')];
  if (!distance || !turn)
    return {
      findings: distance ? [note('A scale needs the turn as well as the distance.')] : [],
      wanted: {},
    };
  const mps = threeFigures(speedFrom(distance, reckoning));
  const metres = threeFigures(lengthFrom(distance, turn, reckoning));
  const agrees = [mps / reckoning.fullSpeedMps, metres / reckoning.lengthM].every(
    (ratio) => Math.abs(ratio - 1) <= TOLERANCE,
  );
  if (reckoning.known && agrees)
    return { findings: [ok('The scale in force agrees with your measurements.')], wanted: {} };
  const turns = reckoning.length === 'track_m' ? `as if ${metres} m wide` : `on a radius of ${metres} m`;
  return {
    findings: [ok(`Scale: about ${mps} m/s at full output, and it turns ${turns}.`)],
    wanted: { full_speed_mps: mps, [reckoning.length]: metres },
  };
}

/** Adds the scale to a plan's own steps and conclusion. It is measured only on a vehicle that goes the right way. */
export function withScale(plan: Plan, reckoning: Reckoning): Plan {
  const isSound = (answers: Answers): boolean =>
    plan.conclude(answers).findings.every(({ verdict }) => verdict !== 'failed');
  return {
    paced: true,
    steps: (answers) => [...plan.steps(answers), ...(isSound(answers) ? scaleSteps(answers, reckoning) : [])],
    conclude(answers) {
      const own = plan.conclude(answers);
      const later = reckoning.known ? [] : [note('Once this is mended, check again to measure its scale.')];
      const scale = isSound(answers) ? concludeScale(answers, reckoning) : { findings: later, wanted: {} };
      return { findings: [...own.findings, ...scale.findings], wanted: { ...own.wanted, ...scale.wanted } };
    },
  };
}
