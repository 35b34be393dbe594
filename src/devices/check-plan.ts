/** What a guided check is made of. A plan is pure: answers in, steps and conclusions out. */
import type { Hindrance } from './controls.js';
import type { HeldMotion } from '../safety/holds.js';

/** How gently to move. `ofTop` is a share of top speed, and `ofLimit` the same speed as a share of the speed limit. */
export interface Pace {
  readonly ofTop: number;
  readonly ofLimit: number;
}

export interface Choice {
  readonly digit: number;
  readonly label: string;
  readonly answer: string;
}

/** What the operator measured, and what the controller reckons for the same motion. Both are in metres or radians. */
export interface Measurement {
  readonly measured: number;
  readonly reckoned: number;
}

export const SKIPPED = 'skipped';

/** By step, in the order in which they were given. */
export type Answers = Readonly<Record<string, string | Measurement>>;

export interface Step {
  readonly id: string;
  /** The one part that it is about. */
  readonly part: string;
  /** What is to happen while the key is held, or what to know. */
  readonly text: string;
  readonly motion?: (pace: Pace) => HeldMotion;
  /** Why the part cannot be moved yet. */
  readonly hindrance?: Hindrance | undefined;
  readonly question?: string;
  /** It asks more about the motion of the step before, which need not be repeated. */
  readonly followsUp?: boolean;
  /** A step takes one of its choices, or a measurement. With neither, it is only to be read. */
  readonly choices?: readonly Choice[];
  readonly measure?: {
    readonly of: 'distance' | 'turn';
    /** Why this measurement cannot be used, if that is so. */
    objection(measurement: Measurement): string | undefined;
  };
}

export interface Finding {
  readonly verdict: 'ok' | 'failed' | 'note';
  readonly text: string;
}

export type Changes = Readonly<Record<string, boolean | number>>;

export interface Conclusion {
  readonly findings: readonly Finding[];
  /** What the settings should be. Those that are in force already are left out of the report. */
  readonly wanted: Changes;
}

export interface Plan {
  /** Whether the pace changes how fast its parts move. */
  readonly paced: boolean;
  /** Every step, as far as these answers show. An answer may add steps after its own, or take them away. */
  steps(answers: Answers): Step[];
  conclude(answers: Answers): Conclusion;
}

export const OK = 'ok';

export const ok = (text: string): Finding => ({ verdict: 'ok', text });
export const failed = (text: string): Finding => ({ verdict: 'failed', text });
export const note = (text: string): Finding => ({ verdict: 'note', text });

/** Numbers the answers from 1, in their order. */
export function choicesOf(labels: Readonly<Record<string, string>>): Choice[] {
  return Object.entries(labels).map(([answer, label], index) => ({ digit: index + 1, label, answer }));
}

/** The choice that was made at a step, unless the step is still to come or was skipped. */
export function chosen(answers: Answers, id: string): string | undefined {
  const answer = answers[id];
  return typeof answer === 'string' && answer !== SKIPPED ? answer : undefined;
}

export const VEHICLE_START: Step = {
  id: 'start',
  part: 'Before you start',
  text:
    'Each step moves one part, gently, for as long as you hold a key, and then asks what you saw. ' +
    'A part may go the wrong way, so lift the wheels or clear the ground on every side. ' +
    "Left and right are the vehicle's own, as if you sat in it.",
};
