/** What the guided check shows: its step or its result, and the keys for it. Only an open check is worked out. */
import type { Choice } from '../../devices/check-plan.js';
import { planFor } from '../check/subject.js';
import { percentOf, stepAt } from '../check/progress.js';
import { type Report, reportOf } from '../check/report.js';
import { progressOf, subjectOf, whyNotMove } from '../keys/check-keys.js';
import type { KeyContext } from '../keys/key-context.js';
import type { Hint } from './view.js';

export interface StepCard {
  readonly type: 'step';
  readonly number: number;
  readonly count: number;
  readonly part: string;
  readonly text: string;
  /** What is in the way, with the key that helps. */
  readonly obstacle: string | undefined;
  /** What to do now, such as which key to hold. */
  readonly action: string;
  readonly moving: boolean;
  /** Its question can be answered, since the part has been moved. */
  readonly answerable: boolean;
  readonly question: string | undefined;
  readonly choices: readonly Choice[];
  /** Set if the answer is a number. */
  readonly typed: string | undefined;
}

export interface ResultCard extends Report {
  readonly type: 'result';
  readonly down: number;
}

export type CheckCard = StepCard | ResultCard;

export function checkCard(context: KeyContext): CheckCard {
  const { client, complaints, sender, workspace } = context;
  const [subject, progress] = [subjectOf(context, workspace.focus), progressOf(context)];
  const plan = planFor(subject);
  const step = stepAt(plan, progress);
  if (!step) return { type: 'result', ...reportOf(subject, progress.answers), down: progress.down };
  const obstacle = whyNotMove(context, step);
  const pace = plan.paced ? ` at ${percentOf(progress, client.snapshot.limitPercent)}% of top speed` : '';
  const key = complaints.keyFor('check_move');
  const again = step.measure ? `Hold ${key} to go further${pace}.` : `Hold ${key} to see it again${pace}.`;
  const holding = progress.from || step.followsUp ? again : `Hold ${key} to move it${pace}. Let go to stop.`;
  const steps = plan.steps(progress.answers).filter(({ followsUp }) => !followsUp);
  return {
    type: 'step',
    number: steps.filter(({ id }) => id in progress.answers).length + (step.followsUp ? 0 : 1),
    count: steps.length,
    part: step.part,
    text: step.text,
    obstacle: obstacle && complaints.sentence(obstacle),
    action: step.motion ? holding : `Press enter to begin${obstacle ? ' without that' : ''}.`,
    moving: sender.hand.wish !== null,
    answerable: progress.from !== null || !!step.followsUp,
    question: step.question,
    choices: step.choices ?? [],
    typed: step.measure && progress.typed,
  };
}

/** The footer's upper row. */
export function checkHints(context: KeyContext): Hint[] {
  const { complaints, workspace } = context;
  const [plan, progress] = [planFor(subjectOf(context, workspace.focus)), progressOf(context)];
  const step = stepAt(plan, progress);
  const hint = (name: string, text: string): Hint => ({ keys: complaints.keyFor(name), text });
  const back = hint('check_back', step?.measure && progress.from ? 'start this run again' : 'back');
  if (!step) return [back, hint('check_skip', 'start again')];
  if (!step.motion) return [{ keys: 'enter', text: 'begin' }];
  const digits = `${step.choices?.[0]?.digit}-${step.choices?.at(-1)?.digit}`;
  return [
    hint('check_move', 'hold to move'),
    step.measure ? { keys: 'enter', text: 'accept' } : { keys: digits, text: 'answer' },
    hint('check_skip', 'skip'),
    back,
    ...(plan.paced
      ? [{ keys: ['faster', 'slower'].map((name) => complaints.keyFor(name)).join('/'), text: 'speed' }]
      : []),
  ];
}
