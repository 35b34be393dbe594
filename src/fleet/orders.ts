/** What the console's keys do to the selected robots. Each robot's own session carries its part out. */
import { NEW_CAUSE_TEXT } from '../client/wording.js';
import type { Binding } from '../config/bind-keys.js';
import { useGlobal } from '../console/keys/global-keys.js';
import { moveOn } from '../console/keys/key-context.js';
import type { Session } from '../console/session.js';
import type { Hint } from '../console/view/view.js';
import { takersOf } from '../console/view/takers.js';
import type { JudgedKey } from '../safety/hand.js';
import { byText, listed } from './names.js';
import type { Robot } from './robot.js';
import type { Selection } from './selection.js';

/** A robot with the session that it had when the operator was asked. A link that came up since is another. */
interface Target {
  readonly robot: Robot;
  readonly session: Session;
}

const named = (targets: readonly Target[]): string => listed(targets.map(({ robot }) => robot.label));
const snapshotOf = ({ session }: Target): Session['attachment']['client']['snapshot'] =>
  session.attachment.client.snapshot;
const modeOf = ({ session }: Target): string => session.actions.requests.situation.mode;
const inControl = ({ session }: Target): boolean => session.attachment.client.inControl;

/** The selected robots that can take an order. A stop is sent even to one that is frozen. */
function targetsOf(selection: Selection, stop = false): Target[] {
  const robots = selection.robots.filter(({ twin }) => !twin || (stop && selection.robot));
  const unreached = robots.filter(({ reachable, session }) => !reachable || !session);
  if (unreached.length > 0)
    selection.say(`that key did not reach ${listed(unreached.map(({ label }) => label))}`);
  else if (robots.length === 0)
    selection.say(`this is robot ${selection.robot!.twin!.number} again; select that`);
  return robots.flatMap((robot) => {
    const { session, client, reachable } = robot;
    return session && (stop ? client : reachable) ? [{ robot, session }] : [];
  });
}

/** The key, doubted also if this robot's own link is in doubt. */
function through({ session }: Target, key: JudgedKey): JudgedKey {
  session.noteOutage();
  return { ...key, doubt: key.doubt ?? session.hand.doubt };
}

/** Does `act` for each robot that is as it was when the operator was asked, and whose link is sound. */
function consent(
  selection: Selection,
  targets: readonly Target[],
  key: JudgedKey,
  act: (target: Target) => void,
): void {
  const changed = targets.filter(({ robot, session }) => robot.session !== session || !robot.reachable);
  if (changed.length > 0) selection.say(`that key did not reach ${named(changed)}`);
  for (const target of targets.filter((each) => !changed.includes(each))) {
    moveOn(target.session.actions);
    if (!target.session.actions.complaints.objects(through(target, key), 'consent')) act(target);
  }
}

function grouped(entries: readonly (readonly [string, string])[], count: number): Hint[] {
  return byText(entries).map(([text, labels]) => ({
    keys: count > 1 && labels.length === count ? `all ${count}` : labels.join(', '),
    text,
  }));
}

/** Release 0.1.0 tells only the first cause, and has no serial. */
const causesOf = (target: Target): string[] => snapshotOf(target).causes ?? [snapshotOf(target).cause];

function askToClear(selection: Selection, latched: readonly Target[], decline: () => void): void {
  const shown = new Map(latched.map((target) => [target, snapshotOf(target)]));
  const clear = (target: Target): void => {
    const [then, present] = [shown.get(target)!, snapshotOf(target)];
    const { requests, complaints } = target.session.actions;
    if (present.mode !== 'estop') return;
    if (present.estopSerial !== then.estopSerial || present.cause !== then.cause)
      complaints.say(NEW_CAUSE_TEXT);
    else requests.clear(then.estopSerial ?? 0);
  };
  selection.open({
    type: 'confirm',
    title: 'E-stop causes',
    lines: grouped(
      latched.flatMap((target) => causesOf(target).map((cause) => [target.robot.label, cause] as const)),
      latched.length,
    ),
    ask: `Clear the e-stop of ${named(latched)}? Check the machines first. This does not arm.`,
    moves: true,
    accept: (key) => consent(selection, latched, key, clear),
    decline,
  });
}

/** Under `stop_together`, arming beside a robot in E-STOP would only stop the others again. */
function mayArm(selection: Selection): boolean {
  const latched = selection.together ? selection.all.filter(({ mode }) => mode === 'estop') : [];
  if (latched.length > 0)
    selection.say(`the robots stop together; first clear ${listed(latched.map(({ label }) => label))}`);
  return latched.length === 0;
}

function askToArm(selection: Selection, targets: readonly Target[], key: JudgedKey): void {
  const accept = (answer: JudgedKey): void => {
    if (mayArm(selection))
      consent(selection, targets, answer, ({ session }) => session.actions.requests.arm());
  };
  if (targets.length === 0 || !mayArm(selection)) return;
  if (selection.robot) return accept(key);
  const ask = `Arm ${targets.length} ${targets.length === 1 ? 'robot' : 'robots'}: ${named(targets)}?`;
  selection.open({ type: 'confirm', title: '', lines: [], ask, moves: true, accept });
}

function arm(selection: Selection, key: JudgedKey, binding: Binding): void {
  const targets = targetsOf(selection);
  const own = targets.filter(inControl);
  // The causes must be on the screen, so an e-stop that is still on its way cannot be cleared.
  const latched = own.filter((target) => modeOf(target) === 'estop' && snapshotOf(target).mode === 'estop');
  const disarmed = own.filter((target) => modeOf(target) === 'disarmed');
  const idle = latched.length + disarmed.length === 0;
  for (const { session } of targets.filter((target) => idle || !inControl(target)))
    session.actions.complaints.blocks(() => binding.why?.(session.actions.requests.situation));
  const armRest = (): void => askToArm(selection, disarmed, key);
  if (latched.length > 0) askToClear(selection, latched, armRest);
  else armRest();
}

function takeControl(selection: Selection): void {
  const targets = targetsOf(selection).filter((target) => !inControl(target));
  const holders = new Map(targets.map((target) => [target, snapshotOf(target).holder]));
  // Somebody who took a robot after the question was asked keeps it.
  const accept = (): void => {
    for (const [target, holder] of holders) {
      const force = holder !== null && holder.client === snapshotOf(target).holder?.client;
      target.session.attachment.client.send({ type: 'take', force });
    }
  };
  const held = [...holders].flatMap(([{ robot }, holder]) =>
    holder ? [[robot.label, holder.name] as const] : [],
  );
  if (targets.length === 0 && !selection.said) selection.say('this console has control');
  if (held.length === 0) return accept();
  const ask = `Take control of ${named(targets)}? Each is disarmed first.`;
  selection.open({ type: 'confirm', title: 'Held by', lines: grouped(held, 0), ask, moves: false, accept });
}

function each(selection: Selection, key: JudgedKey, binding: Binding): void {
  const stop = binding.name === 'stop' || binding.name === 'disarm';
  for (const target of targetsOf(selection, stop)) {
    const { actions } = target.session;
    const count = takersOf(snapshotOf(target)).length;
    if (binding.name === 'hand_over' && count > 1)
      actions.complaints.say(`${count} programs are attached; open its console to choose one`);
    else useGlobal(actions, through(target, key), binding);
  }
}

/** The actions of the key table that work in the list. */
export const ORDERS: Readonly<Record<string, typeof each>> = {
  take_control: takeControl,
  arm,
  hand_over: each,
  stop: each,
  disarm: each,
  faster: each,
  slower: each,
  marker: each,
};
