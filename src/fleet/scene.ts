/** The fleet's screen at this moment. */
import { printable } from '../base/text.js';
import { FIXED } from '../config/key-table.js';
import type { Joystick } from '../console/terminal/joystick.js';
import type { FirstKeys } from '../console/view/first-keys.js';
import { handNotices } from '../console/view/hand-notices.js';
import { explained, merged, QUIT_HINT } from '../console/view/hints.js';
import { liveScene } from '../console/view/live-view.js';
import { withoutSensors } from '../console/view/takers.js';
import type { Hint, Notice, Scene } from '../console/view/view.js';
import { BACK_KEY } from './keys.js';
import { isSecret } from './logins.js';
import { byText, listed } from './names.js';
import { ORDERS } from './orders.js';
import type { Selection } from './selection.js';
import type { FleetScene, Row, Sheet } from './view.js';

const ESTOP_ALL: Hint = { keys: 'SPACE', text: 'e-stop all' };

const LIST_KEYS = [
  { keys: ['0'], help: 'select all robots' },
  { keys: ['1-9'], help: 'select one robot' },
  { keys: ['j', 'k', 'up', 'down'], help: 'select the next or the one before; or click it' },
  { keys: ['pageup', 'pagedown', 'home', 'end'], help: 'move further' },
  { keys: ['tab'], help: 'select the next robot in trouble' },
  { keys: ['enter'], help: `open its console; ${BACK_KEY} comes back` },
];

const LEGEND: Hint[] = [
  { keys: 'arrived', text: "the robot's controller has passed the e-stop to all its devices" },
  { keys: '11.8 V?', text: 'an old value, from a robot that is unreachable or frozen' },
  { keys: 'link', text: 'the round trip from your terminal to the robot' },
];

const warn = (text: string | undefined): Notice[] =>
  text ? [{ level: 'warn', text: text.charAt(0).toUpperCase() + text.slice(1) }] : [];

function helpLines({ bindings }: Selection): Hint[] {
  const drive = bindings.filter((binding) => binding.drive).flatMap(({ keys }) => keys.slice(0, 1));
  return [
    ...explained([...FIXED, ...LIST_KEYS, ...bindings.filter(({ name }) => name in ORDERS)]),
    { keys: drive.join(''), text: 'hold: take over the one selected robot and drive it' },
    ...LEGEND,
  ];
}

function sheetOf(selection: Selection): Sheet | null {
  const { dialog, down } = selection;
  if (!dialog) return null;
  if (dialog.type === 'help')
    return { title: 'Help: keys act on the selected robots', lines: helpLines(selection), ask: '', down };
  if (dialog.type === 'confirm')
    return { title: dialog.title, lines: dialog.lines, ask: `${dialog.ask} (y/n)`, down };
  const { question, typed } = dialog;
  const lines = question.prompt
    .trim()
    .split(/\r?\n/)
    .map((line) => printable(line));
  return {
    title: `ssh to ${question.place}`,
    lines: lines.slice(0, -1).map((text) => ({ keys: '', text })),
    ask: `${lines.at(-1)} ${isSecret(question) ? '*'.repeat(Math.min(typed.length, 40)) : printable(typed, 80)}_`,
    down,
  };
}

function hintsOf(selection: Selection, rows: readonly Row[]): Hint[] {
  const { dialog, robot, bindings } = selection;
  const close = { keys: 'esc', text: 'close' };
  const own = {
    help: [close],
    confirm: [{ keys: 'y', text: 'yes' }, { keys: 'n', text: 'no' }, close],
    login: [
      { keys: 'enter', text: 'answer' },
      { keys: 'tab', text: 'types a space' },
      { keys: 'esc', text: 'later' },
    ],
  };
  if (dialog) return [ESTOP_ALL, ...own[dialog.type], QUIT_HINT];
  const states = selection.robots.map(({ number }) => rows[number - 1]!.state);
  const watched = selection.robots.some(({ client, twin }) => client && !client.inControl && !twin);
  const hint = (name: string, text: string, usable: boolean): Hint[] =>
    usable ? [{ keys: selection.keyFor(name), text }] : [];
  const armed = states.includes('ARMED');
  return [
    ESTOP_ALL,
    robot
      ? { keys: '0', text: 'all' }
      : { keys: rows.length > 1 ? `1-${Math.min(9, rows.length)}` : '1', text: 'one' },
    ...hint('take_control', 'take', watched),
    ...hint(
      'arm',
      states.includes('E-STOP') ? 'clear' : 'arm',
      states.includes('E-STOP') || states.includes('DISARMED'),
    ),
    ...hint('hand_over', 'hand over', armed),
    ...hint('stop', 'stop', armed),
    ...(robot ? [{ keys: 'enter', text: 'open' }] : []),
    ...(robot && armed ? merged(bindings.filter(({ drive }) => drive)) : []),
    ...hint('disarm', 'disarm', armed),
    ...hint('help', 'help', true),
    QUIT_HINT,
  ];
}

/** The next thing to do, for somebody who has never seen the program. */
function nextStep(selection: Selection): Notice[] {
  const states = selection.robots.flatMap(({ client, reachable }) =>
    reachable && client!.inControl ? client!.snapshot : [],
  );
  const [arm, whom] = [selection.keyFor('arm'), selection.robot?.label ?? 'all'];
  const waits = ({ programs = [] }: (typeof states)[number]): boolean =>
    withoutSensors(programs).length > 0 && !programs.some(({ allowed }) => allowed);
  const text = [
    states.some(({ mode }) => mode === 'estop') && `Press ${arm} to see every cause, then y to clear.`,
    states.some(({ mode }) => mode === 'disarmed') &&
      `Press ${arm}${selection.robot ? '' : ' then y'} to arm ${whom}.`,
    states.some(waits) &&
      `Press ${selection.keyFor('hand_over')} to hand ${whom} over to ${selection.robot ? 'its program' : 'their programs'}.`,
  ].find(Boolean);
  return text && !selection.dialog ? [{ level: 'hint', text }] : [];
}

/** What each robot's session has to say. Robots that say the same share a line. */
function sessionNotices({ all }: Selection): Notice[] {
  const entries = all.flatMap(({ label, client, session, reachable }) => {
    if (!session || !reachable) return [];
    const armed = client!.inControl && client!.snapshot.mode === 'armed';
    const texts = handNotices(session.sender, armed).map(({ text }) => text);
    return [session.actions.complaints.text ?? [], texts].flat().map((text) => [label, text] as const);
  });
  return byText(entries).map(([text, labels]) => ({
    level: 'warn',
    text: labels.length === all.length ? text : `${listed(labels)}: ${text}`,
  }));
}

/** An open console hides the list, so it tells of the other robots' trouble. */
function withFleet(scene: Scene, selection: Selection, rows: readonly Row[]): Scene {
  const { robot } = selection;
  const trouble = rows.filter(
    ({ number, level }) => number !== robot!.number && (level === 'lost' || level === 'alarm'),
  );
  const words = byText(
    trouble.map(({ label, state, owes, level }) => [
      label,
      owes ? 'NOT DELIVERED' : level === 'lost' || state === 'E-STOP' ? state : 'alarm',
    ]),
  ).map(([word, labels]) => `${listed(labels)} ${word}`);
  const alarms: Notice[] = words.length > 0 ? [{ level: 'alarm', text: `Fleet: ${words.join('; ')}` }] : [];
  const back = scene.dialog || scene.check ? [] : [{ keys: BACK_KEY, text: 'fleet' }];
  return {
    ...scene,
    snapshot: { ...scene.snapshot, robot: robot!.label },
    notices: [...alarms, ...warn(selection.said), ...scene.notices],
    firstKeys: [],
    hints: { ...scene.hints, main: [ESTOP_ALL, ...back, ...scene.hints.main.slice(1)] },
  };
}

export function fleetScene(
  selection: Selection,
  rows: readonly Row[],
  { firstKeys, gamepad }: { firstKeys: FirstKeys; gamepad: Joystick | undefined },
): FleetScene {
  const { opened, robot, together } = selection;
  const session = robot?.session;
  for (const each of selection.all) each.session?.showCamera(opened && each === robot);
  if (opened && session) {
    const { attachment, actions, sender, history } = session;
    const scene = liveScene({ attachment, operator: actions, sender, history, firstKeys, gamepad });
    return { opened: withFleet(scene, selection, rows) };
  }
  const notices = [
    ...warn(opened ? `${robot!.label}'s console cannot be shown; press ${BACK_KEY}` : selection.said),
    ...sessionNotices(selection),
    ...warn(gamepad?.problem && `Gamepad: ${gamepad.problem}`),
    ...nextStep(selection),
  ];
  const list = { robots: rows, selected: robot?.number ?? 0, together, notices };
  return { list: { ...list, sheet: sheetOf(selection), hints: hintsOf(selection, rows) } };
}
