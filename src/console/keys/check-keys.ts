/** What a key does in the guided check. Its motion is a held key like any other, and passes the same gate. */
import { clamp } from '../../base/range.js';
import { type Obstacle, whyNoMotion } from '../../config/key-table.js';
import { ORIGIN } from '../../devices/travel.js';
import type { JudgedKey } from '../../safety/hand.js';
import { SKIPPED, type Step } from '../../devices/check-plan.js';
import { planFor, type Subject } from '../check/subject.js';
import {
  afresh,
  answered,
  faster,
  measurementOf,
  NOT_BEGUN,
  paceOf,
  type Progress,
  stepAt,
  steppedBack,
} from '../check/progress.js';
import { printedReport } from '../check/report.js';
import { HELP_SCROLL } from './dialogs.js';
import { hold } from './held-keys.js';
import { type KeyContext, liveKeys, moveOn, openDialog, setAside } from './key-context.js';
import { useControl } from './panel-keys.js';

const MAX_TYPED = 7;

export function subjectOf({ client, requests }: KeyContext, id: string): Subject {
  const { kind = id, telemetry } = requests.device(id);
  const { settings, simulated } = client.welcome.rig.find((entry) => entry.id === id)!;
  return { id, kind, simulated, settings, telemetry };
}

export function progressOf({ workspace }: KeyContext): Progress {
  return workspace.checks[workspace.focus] ?? NOT_BEGUN;
}

function advance({ workspace }: KeyContext, progress: Progress): void {
  // A new aside has the screen drawn at once.
  if (workspace.aside?.type === 'check') workspace.aside = { type: 'check' };
  workspace.checks = { ...workspace.checks, [workspace.focus]: progress };
}

/** Opens the focused device's check where it was left, or closes it. */
export function toggleCheck(context: KeyContext): void {
  const { client, complaints, sender, workspace } = context;
  const programDrives = (): Obstacle | undefined =>
    client.snapshot.programs?.some(({ allowed }) => allowed)
      ? { text: 'a program is in command', fix: 'stop', to: 'take over first' }
      : undefined;
  if (complaints.blocks(programDrives)) return;
  sender.end('dialog');
  if (workspace.aside?.type === 'check') return setAside(context, null);
  // The vehicle may have been driven meanwhile, which would spoil a measurement.
  advance(context, afresh(progressOf(context)));
  setAside(context, { type: 'check' });
}

/** The result of each check in which something was answered, for the shell. */
export function checkReports(context: KeyContext): string[] {
  return Object.entries(context.workspace.checks)
    .filter(([, { answers }]) => Object.keys(answers).length > 1)
    .flatMap(([id, { answers }]) => printedReport(subjectOf(context, id), answers));
}

/** Why this step's part cannot be moved now, if that is so. */
export function whyNotMove(context: KeyContext, { motion, hindrance }: Step): Obstacle | undefined {
  const { requests, workspace } = context;
  const { link, reason, kind = workspace.focus } = requests.device(workspace.focus);
  const own = hindrance && { ...hindrance, fix: `${kind}_${hindrance.fix}` };
  if (!motion) return own;
  return link === 'live' ? (whyNoMotion(requests.situation) ?? own) : { text: `it is ${link}: ${reason}` };
}

function currentStep(context: KeyContext): Step | undefined {
  return stepAt(planFor(subjectOf(context, context.workspace.focus)), progressOf(context));
}

function move(context: KeyContext, key: JudgedKey, step: Step | undefined): void {
  const { client, complaints, requests, sender, workspace } = context;
  if (!step?.motion) return;
  if (complaints.blocks(() => whyNotMove(context, currentStep(context) ?? step))) return;
  const progress = progressOf(context);
  hold(context, key, workspace.focus, step.motion(paceOf(progress, client.snapshot.limitPercent)));
  if (sender.hand.wish && !progress.from)
    advance(context, { ...progress, from: requests.device(workspace.focus).pose ?? ORIGIN });
}

/** Takes a digit as a choice, or a key as part of a number. Returns false for any other key. */
function answer(context: KeyContext, key: JudgedKey, step: Step): boolean {
  const { complaints, requests, workspace } = context;
  const progress = progressOf(context);
  const { typed } = progress;
  // The character counts first, and then the key's place, so that any layout can answer.
  const character = [key.typed, key.name].find((text) => /^[\d.,]$/.test(text));
  if (!character && key.name !== 'enter' && key.name !== 'backspace') return false;
  // Every character of a number is taken, so that 1.25 never becomes 125.
  const typing = step.measure && key.name !== 'enter';
  if (!typing && complaints.objects(key, 'answer')) return true;
  moveOn(context);
  const choice = step.choices?.find(({ digit }) => `${digit}` === character);
  if (!step.motion) {
    if (key.name === 'enter') advance(context, answered(progress, step, 'read'));
  } else if (!progress.from && !step.followsUp)
    complaints.say(`move it first: hold ${complaints.keyFor('check_move')}, and watch`);
  else if (choice) advance(context, answered(progress, step, choice.answer));
  else if (!step.measure) complaints.say('press the digit beside what you saw');
  else if (key.name === 'backspace') advance(context, { ...progress, typed: typed.slice(0, -1) });
  else if (character) advance(context, { ...progress, typed: (typed + character).slice(0, MAX_TYPED) });
  else {
    const pose = requests.device(workspace.focus).pose ?? ORIGIN;
    const measurement = measurementOf(step.measure, typed, progress.from!, pose);
    if (typeof measurement === 'string') complaints.say(measurement);
    else advance(context, answered(progress, step, measurement));
  }
  return true;
}

function navigate(context: KeyContext, name: string, step: Step | undefined): void {
  const progress = progressOf(context);
  moveOn(context);
  if (name === 'check_back')
    advance(context, step?.measure && progress.from ? afresh(progress) : steppedBack(progress));
  else if (step) advance(context, answered(progress, step, SKIPPED));
  else {
    const question = 'Forget this result, and start the check again?';
    openDialog(context, {
      type: 'confirm',
      question,
      moves: false,
      accept: () => advance(context, NOT_BEGUN),
    });
  }
}

/** Returns false for a global key that is to do its usual work. */
export function useCheckKey(context: KeyContext, key: JudgedKey): boolean {
  const { bindings, client, complaints, sender, workspace } = context;
  const has = ({ keys }: { keys: readonly string[] }): boolean => keys.includes(key.name);
  const live = liveKeys(context);
  const [own, global] = [live.check.find(has)?.name, live.global.find(has)?.name];
  const [progress, step] = [progressOf(context), currentStep(context)];
  if (own === 'check_move') return (move(context, key, step), true);
  // Any other key ends the motion, so that none runs on into the next step or at another speed.
  sender.end('stop-key');
  if (global === 'disarm' || key.name === 'space') return false;
  if (step && answer(context, key, step)) return true;

  const fix = bindings.of(workspace.focus).own.find(({ id }) => id === step?.hindrance?.fix);
  if (own) {
    if (!complaints.objects(key, 'answer')) navigate(context, own, step);
  } else if (global === 'faster' || global === 'slower') {
    if (!complaints.objects(key, 'request'))
      advance(context, faster(progress, global === 'faster' ? 1 : -1, client.snapshot.limitPercent));
  } else if (global) return false;
  else if (fix && has(fix)) useControl(context, key, fix);
  else if (!step && key.name in HELP_SCROLL) {
    const down = clamp(progress.down + HELP_SCROLL[key.name]!, 0, workspace.geometry.reach().check ?? 0);
    advance(context, { ...progress, down });
  } else if (key.doubt !== 'wheel' && key.name !== 'enter')
    complaints.say('that key does nothing in the check; esc closes it, and keeps your place');
  return true;
}
