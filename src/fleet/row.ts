/** What a robot's row says. The worst thing that is known comes first. Pure. */
import type { Snapshot } from '../client/protocol/snapshot.js';
import { withoutSensors } from '../console/view/takers.js';
import { titleOf } from '../devices/index.js';
import type { LinkStatus } from '../safety/link-watch.js';
import type { EstopDebt } from './estop-debt.js';
import type { Level, Row } from './view.js';

/** A first try that takes longer than this counts as unreachable. */
const CONNECTING_MS = 5000;
/** A robot that was disarmed for one of these needs no explanation. */
const PLAIN_CAUSES = ['start', 'operator', 'cleared', 'took-control', 'left'];

export interface Facts {
  /** Its latest state, however old. */
  readonly snapshot: Snapshot | undefined;
  readonly connected: boolean;
  readonly frozen: boolean;
  readonly inControl: boolean;
  /** The age of the snapshot. With none, how long it has been tried. */
  readonly ageMs: number;
  readonly debt: EstopDebt;
  readonly problem: string;
  /** ssh waits for an answer. */
  readonly asking: boolean;
  readonly link: LinkStatus | 'slow';
  /** What else the operator should know of this row. */
  readonly cautions: readonly string[];
}

type Note = readonly [Level, string];

const STATES = { disarmed: 'DISARMED', armed: 'ARMED', estop: 'E-STOP' } as const;

function stateOf({ snapshot, connected, frozen, asking, problem, ageMs }: Facts): Row['state'] {
  if (connected) return frozen ? 'FROZEN' : STATES[snapshot!.mode];
  if (asking) return 'LOGIN';
  return !snapshot && !problem && ageMs < CONNECTING_MS ? 'CONNECTING' : 'UNREACHABLE';
}

function undelivered({ snapshot }: Facts): string {
  const devices = snapshot?.devices.filter(({ stop }) => stop?.delivery === 'undelivered') ?? [];
  return devices.map(({ id }) => titleOf(id)).join(', ');
}

function outageNote(facts: Facts, state: Row['state']): Note {
  const { debt, snapshot, problem } = facts;
  const why = {
    FROZEN: 'no word from its controller',
    LOGIN: 'ssh has a question: select it and press enter',
    CONNECTING: '',
  }[state as string];
  const parts = [
    debt.state === 'owed' && 'NOT DELIVERED: its e-stop waits',
    debt.state === 'rescued' && 'e-stop arrived another way',
    undelivered(facts) && `NOT DELIVERED: the stop of ${undelivered(facts)}`,
    why ?? (problem || 'no answer yet'),
    snapshot && `was ${STATES[snapshot.mode]}`,
  ];
  const starting = state === 'CONNECTING' || (state === 'LOGIN' && !snapshot);
  return [starting && debt.state !== 'owed' ? 'warn' : 'lost', parts.filter(Boolean).join('; ')];
}

function estopNote({ debt }: Facts, { mode, cause, causes = [cause], devices }: Snapshot): Note[] {
  const sending = debt.state === 'owed' || debt.state === 'rescued';
  if (mode !== 'estop') return sending ? [['lost', 'sending the e-stop']] : [];
  const pending = sending || devices.some(({ stop }) => stop?.delivery === 'pending');
  const more = causes.length > 1 ? ` (+${causes.length - 1} more)` : '';
  return [['alarm', `${pending ? 'sending' : 'arrived'}: ${cause}${more}`]];
}

function liveNotes(facts: Facts, snapshot: Snapshot): Note[] {
  const { mode, cause, causeType = 'start', devices, programs = [], warnings = [], recording } = snapshot;
  const each = (level: Level, texts: readonly (string | false | null | undefined)[]): Note[] =>
    texts.flatMap((text) => (text ? [[level, text] as const] : []));
  const waiting = programs.some(({ allowed }) => allowed) ? undefined : withoutSensors(programs)[0];
  return [
    ...each('lost', [undelivered(facts) && `NOT DELIVERED: the stop of ${undelivered(facts)}`]),
    ...estopNote(facts, snapshot),
    ...each(
      'alarm',
      devices.flatMap(({ id, alarms }) => alarms.map((alarm) => `${titleOf(id)}: ${alarm}`)),
    ),
    ...each('warn', [
      ...facts.cautions,
      ...devices.map(({ id, link, reason }) => link !== 'live' && `${titleOf(id)} ${link}: ${reason}`),
      facts.link === 'slow' && 'the round trip is too long to move anything',
      mode === 'disarmed' && !PLAIN_CAUSES.includes(causeType) && `disarmed: ${cause}`,
      ...programs.map(
        ({ name, refused }) => refused && !refused.waiting && `refused ${name}: ${refused.text}`,
      ),
      ...warnings,
      recording.warning,
    ]),
    ...each('fine', [!facts.inControl && 'watching only', waiting && `${waiting.name} waits`]),
  ];
}

function whoOf({ snapshot, inControl }: Facts): string {
  const program = snapshot?.programs?.find(({ allowed }) => allowed);
  if (program) return program.name;
  if (inControl) return snapshot!.mode === 'armed' ? 'you' : '';
  return snapshot?.holder?.name ?? '';
}

export function describe(facts: Facts): Pick<Row, 'state' | 'level' | 'note' | 'owes' | 'who' | 'old'> {
  const { snapshot, connected, frozen, debt } = facts;
  const state = stateOf(facts);
  const old = !connected || frozen;
  const missed: Note[] = debt.missed
    ? [['lost', 'NOT DELIVERED: its e-stop, since this address now leads to another robot']]
    : [];
  const notes = [...missed, ...(old ? [outageNote(facts, state)] : liveNotes(facts, snapshot!))];
  const [level, note] = notes[0] ?? ['fine', ''];
  const owes = missed.length > 0 || (old && debt.state === 'owed') || undelivered(facts) !== '';
  return { state, level, note, owes, who: whoOf(facts), old };
}
