/** The keys that work on every panel, other than those that drive. */
import { NEW_CAUSE_TEXT } from '../../client/wording.js';
import type { Binding } from '../../config/bind-keys.js';
import { titleOf } from '../../devices/index.js';
import type { JudgedKey } from '../../safety/hand.js';
import { takersOf } from '../view/takers.js';
import { toggleCheck } from './check-keys.js';
import { type KeyContext, emptyWire, focusOn, moveOn, openDialog, setAside } from './key-context.js';
import { askForRunName } from './new-run.js';
import { ROWS_A_PAGE } from './workspace.js';

/** These act again at each repeat. */
const REPEATING = ['faster', 'slower', 'log_older', 'log_newer'];
/** These are sent whatever state the console shows, since that may be out of date. */
const STOPS = ['disarm', 'stop'];
const CONSENTS = ['arm', 'hand_over'];
const MAX_CHOICES = 9;

function arm(context: KeyContext): void {
  const { client, requests } = context;
  if (requests.situation.mode !== 'estop') return requests.arm();
  // 0 is no e-stop's serial, so a question that is asked before the causes are shown clears nothing.
  const serial = client.snapshot.estopSerial ?? 0;
  const question = 'Clear the e-stop? Check the machines first. This does not arm.';
  openDialog(context, {
    type: 'confirm',
    question,
    moves: true,
    accept: () => requests.clear(serial),
    outdated: () => ((client.snapshot.estopSerial ?? 0) === serial ? undefined : NEW_CAUSE_TEXT),
  });
}

function handOver(context: KeyContext): void {
  const choices = takersOf(context.client.snapshot)
    .slice(0, MAX_CHOICES)
    .map(({ client, name }, index) => ({
      digit: index + 1,
      label: name,
      accept: () => context.requests.handOver(client),
    }));
  if (choices.length === 1) choices[0]!.accept();
  else openDialog(context, { type: 'choose', question: 'Hand over to which program?', choices, moves: true });
}

/** A second press ends the override, which needs no question. */
function override(context: KeyContext): void {
  const { client, requests } = context;
  const device = requests.vehicle;
  const send = (on: boolean): void => client.send({ type: 'override', device, on, atMs: client.stamp() });
  if (requests.device(device).obstacles?.overridden) return send(false);
  openDialog(context, {
    type: 'confirm',
    question: `Override the obstacle limit? ${titleOf(device)} will creep, and stop for nothing, until you disarm.`,
    moves: true,
    accept: () => send(true),
  });
}

function takeControl(context: KeyContext): void {
  const { holder } = context.client.snapshot;
  const accept = (): void => context.client.send({ type: 'take', force: holder !== null });
  if (!holder) return accept();
  const question = `Take control from ${holder.name}? Everything is disarmed first.`;
  openDialog(context, { type: 'confirm', question, moves: false, accept });
}

function nextPanel(context: KeyContext): void {
  const { devices } = context.requests.situation;
  focusOn(context, devices[(devices.indexOf(context.workspace.focus) + 1) % devices.length]!);
}

const HANDLERS: Readonly<Record<string, (context: KeyContext) => void>> = {
  arm,
  disarm: ({ requests }) => requests.disarm(),
  stop: ({ requests }) => requests.stop(),
  hand_over: handOver,
  override,
  take_control: takeControl,
  faster: ({ client }) => client.send({ type: 'limit', steps: 1 }),
  slower: ({ client }) => client.send({ type: 'limit', steps: -1 }),
  marker: ({ client }) => client.send({ type: 'marker' }),
  new_run: askForRunName,
  camera_size: ({ requests }) => requests.camera?.toggle(),
  camera_save: ({ requests }) => requests.camera?.save(),
  next_panel: nextPanel,
  wire: (context) => setAside(context, context.workspace.aside?.type === 'wire' ? null : emptyWire(false)),
  check: toggleCheck,
  log_older: ({ workspace }) => workspace.scroll(-ROWS_A_PAGE),
  log_newer: ({ workspace }) => workspace.scroll(ROWS_A_PAGE),
  help: (context) => openDialog(context, { type: 'help', down: 0 }),
};

export function useGlobal(context: KeyContext, key: JudgedKey, { name, why, focus }: Binding): void {
  const { complaints, requests } = context;
  if (!REPEATING.includes(name) && complaints.objects(key, 'request')) return;
  if (!STOPS.includes(name) && complaints.blocks(() => why?.(requests.situation))) return;
  if (CONSENTS.includes(name) && complaints.objects(key, 'consent')) return;
  moveOn(context);
  if (STOPS.includes(name) && !requests.mayStop)
    return complaints.say('this controller is of an earlier release, and obeys only Space from an observer');
  if (focus) focusOn(context, focus);
  else HANDLERS[name]!(context);
}
