/** The keys that work on every panel, other than those that drive. */
import type { Binding } from '../../config/key-table.js';
import type { JudgedKey } from '../../safety/hand.js';
import { type Desk, emptyWire, focusOn, moveOn, openDialog, setAside } from './desk.js';
import { ROWS_A_PAGE } from './workspace.js';

/** These go on while they are held. */
const REPEATING = ['faster', 'slower', 'log_older', 'log_newer'];
/** Stops go out whatever this console believes the state to be. */
const STOPS = ['disarm', 'stop'];
const CONSENTS = ['arm', 'hand_over'];
const MAX_CHOICES = 9;

function arm(desk: Desk): void {
  const { requests } = desk;
  if (requests.situation.mode !== 'estop') return requests.ask('arm');
  const question = 'Clear the e-stop? Check the machines first. This does not arm.';
  openDialog(desk, { type: 'confirm', question, moves: true, accept: () => requests.ask('clear') });
}

function handOver(desk: Desk): void {
  const choices = (desk.client.snapshot.programs ?? [])
    .slice(0, MAX_CHOICES)
    .map(({ client, name }, index) => ({
      digit: index + 1,
      label: name,
      accept: () => desk.requests.handOver(client),
    }));
  if (choices.length === 1) choices[0]!.accept();
  else openDialog(desk, { type: 'choose', question: 'Hand over to which program?', choices, moves: true });
}

function takeControl(desk: Desk): void {
  const { holder } = desk.client.snapshot;
  const accept = (): void => desk.client.send({ type: 'take', force: holder !== null });
  if (!holder) return accept();
  const question = `Take control from ${holder.name}? Everything is disarmed first.`;
  openDialog(desk, { type: 'confirm', question, moves: false, accept });
}

function nextPanel(desk: Desk): void {
  const { devices } = desk.requests.situation;
  focusOn(desk, devices[(devices.indexOf(desk.workspace.focus) + 1) % devices.length]!);
}

const HANDLERS: Readonly<Record<string, (desk: Desk) => void>> = {
  arm,
  disarm: ({ requests }) => requests.disarm(),
  stop: ({ requests }) => requests.stop(),
  hand_over: handOver,
  take_control: takeControl,
  faster: ({ client }) => client.send({ type: 'limit', steps: 1 }),
  slower: ({ client }) => client.send({ type: 'limit', steps: -1 }),
  marker: ({ client }) => client.send({ type: 'marker' }),
  next_panel: nextPanel,
  wire: (desk) => setAside(desk, desk.workspace.aside?.type === 'wire' ? null : emptyWire(false)),
  log_older: ({ workspace }) => workspace.scroll(-ROWS_A_PAGE),
  log_newer: ({ workspace }) => workspace.scroll(ROWS_A_PAGE),
  help: (desk) => openDialog(desk, { type: 'help', down: 0 }),
};

export function useGlobal(desk: Desk, key: JudgedKey, { name, why, focus }: Binding): void {
  const { complaints, requests } = desk;
  if (!REPEATING.includes(name) && complaints.objects(key, 'request')) return;
  if (!STOPS.includes(name) && complaints.blocks(() => why?.(requests.situation))) return;
  if (CONSENTS.includes(name) && complaints.objects(key, 'consent')) return;
  moveOn(desk);
  if (focus) focusOn(desk, focus);
  else HANDLERS[name]!(desk);
}
