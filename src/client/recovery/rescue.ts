/** What a client does about a controller that is frozen or gone. The stops themselves are a guardian's. */
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { now, sleep, until, within } from '../../base/time.js';
import type { RigEntry } from '../../devices/status.js';
import { type DeviceDebt, entryOf } from '../../ledger/device-debt.js';
import {
  type GuardianReport,
  reportAfterMs,
  startGuardian,
  type StopOutcome,
  undelivered,
} from '../../ledger/guardian-protocol.js';
import { type Debt, type LedgerRecord, NO_DEBT, sumOf } from '../../ledger/record.js';
import type { NoticeOf } from '../protocol/messages.js';
import { inGroups } from './groups.js';
import { among, type Owner, ownersOf } from './survey.js';
import { whoAmI } from '../client.js';
import { causeText } from '../wording.js';
import { guardedReport, type Report, stopsOf } from './report.js';
import { dialSocket, pidBehind, reportPaths } from '../protocol/sockets.js';

/** A controller that has sent nothing for this long is frozen. */
export const FROZEN_AFTER_MS = 600;
/** How long an e-stop may lie unread before a frozen controller is ended. */
export const ESTOP_GRACE_MS = 200;
const FIND_GUARDIAN_MS = 400;
const FIND_OWNERS_MS = 300;
const KILL_WAIT_MS = 300;
/** What a guardian gets, beyond its own time, to load and to report. */
const REPORT_MARGIN_MS = 3000;

export interface Ending extends Report {
  readonly reason: string;
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

/** Kills a controller that did not answer its greeting. Resolves with its pid, if the kernel could tell that. */
export async function killSilent(socket: string): Promise<number | undefined> {
  const pid = pidBehind(socket);
  if (pid === undefined) return undefined;
  kill(pid);
  await until(KILL_WAIT_MS, () => pidBehind(socket) === undefined);
  return pid;
}

/** A frozen controller holds the serial ports and cannot stop anything. `peer` is a local link to it. */
export function killUnlessHeard(
  pid: number,
  peer: { readonly open: boolean; readonly silentMs: number },
  graceMs: number,
): void {
  const askedAt = now();
  const unheard = (): boolean => peer.open && peer.silentMs >= now() - askedAt;
  const timer = setInterval(() => {
    if (unheard() && (now() - askedAt < graceMs || peer.silentMs <= FROZEN_AFTER_MS)) return;
    clearInterval(timer);
    // If it was this process that stood still, the answer is waiting to be read.
    setTimeout(() => unheard() && kill(pid), 20).unref();
  }, 50).unref();
}

async function readReport(stream: Readable, rig: readonly RigEntry[]): Promise<GuardianReport | undefined> {
  let text = '';
  const line = new Promise((resolve) => {
    stream.setEncoding('utf8').on('data', (chunk: string) => (text += chunk).endsWith('\n') && resolve(true));
  });
  const whole = await within(
    reportAfterMs(rig) + REPORT_MARGIN_MS,
    Promise.race([line, once(stream, 'close')]),
  ).catch(() => false);
  stream.destroy();
  return whole === true ? (JSON.parse(text) as GuardianReport) : undefined;
}

/** Starts a guardian that sends these stops, and whatever the ledger adds. It stays until they have arrived. */
async function summon(deviceDebts: readonly DeviceDebt[]): Promise<GuardianReport> {
  const nothing = { froze: false, stops: [], unsaved: [] };
  if (deviceDebts.length === 0) return nothing;
  const ask = (): Promise<GuardianReport | undefined> => {
    const guardian = startGuardian(undefined, [{ type: 'accounts', accounts: deviceDebts }]);
    guardian.stdin.end();
    guardian.unref();
    return readReport(
      guardian.stdout,
      deviceDebts.map(({ entry }) => entry),
    );
  };
  const failed = ({ entry, debt }: DeviceDebt): StopOutcome =>
    undelivered(entry, debt.owed ?? 'safe', 'the guardian did not report; use the hardware e-stop');
  const report = await Promise.resolve()
    .then(ask)
    .catch(() => undefined);
  return (
    report ?? {
      ...nothing,
      stops: deviceDebts.map(failed),
      abandoned: deviceDebts.map(({ entry }) => entry.id),
    }
  );
}

/** Has a guardian send the stops that these records hold, each with its own settings. */
export function sendOwed(records: readonly LedgerRecord[]): Promise<GuardianReport> {
  return inGroups(
    records.map((record) => ({ entry: entryOf(record), debt: sumOf([record]), saved: true })),
    summon,
  );
}

const unsaved = (entry: RigEntry, debt: Debt): DeviceDebt => ({ entry, debt, saved: entry.simulated });

const unowned = (rig: readonly RigEntry[], owners: readonly Owner[]): RigEntry[] =>
  rig.filter((entry) => !owners.some(({ owned }) => owned.includes(entry)));

/** Gives the outcome for each device that it was asked about, under the name that the asker has for it. */
async function estopThrough({ client, owned }: Owner, cause: string, by: string): Promise<StopOutcome[]> {
  await client.ask({ type: 'estop', cause, by });
  client.close();
  const stops = client.snapshot.mode === 'estop' ? stopsOf(client.snapshot.devices) : [];
  const outcomes = owned.map(async (entry) => {
    const [theirs] = await among(client.welcome.rig, [entry]);
    const stop = stops.find(({ id }) => id === theirs?.id);
    return stop ? { ...stop, id: entry.id } : undelivered(entry, 'estop', 'its controller does not answer');
  });
  return Promise.all(outcomes);
}

async function estopGroup(rig: readonly RigEntry[], cause: string, by: string): Promise<GuardianReport> {
  const text = causeText({ type: 'told', text: cause, by });
  const debt: Debt = { going: [], owed: 'estop', latch: { cause: text, wallMs: Date.now() } };
  const owners = await ownersOf(rig, FIND_OWNERS_MS);
  const loose = unowned(rig, owners);
  const [direct, ...theirs] = await Promise.all([
    summon(loose.map((entry) => unsaved(entry, debt))),
    ...owners.map((owner) => estopThrough(owner, cause, by)),
  ]);
  // A controller that started meanwhile may have read the ledger before the latch was in it.
  const late = await ownersOf(loose, direct.unsaved.length > 0 ? undefined : FIND_OWNERS_MS);
  const lateStops = (await Promise.all(late.map((owner) => estopThrough(owner, cause, by)))).flat();
  const isDirect = ({ id }: { id: string }): boolean => !lateStops.some((stop) => stop.id === id);
  const stops = [...theirs.flat(), ...direct.stops.filter(isDirect), ...lateStops];
  const missed = rig
    .filter(({ id }) => !stops.some((stop) => stop.id === id))
    .map((entry) => undelivered(entry, 'estop', 'its controller does not answer'));
  return { ...direct, stops: [...stops, ...missed], unsaved: direct.unsaved.filter(isDirect) };
}

/** E-stops and latches devices whose controller is gone: through a new one, or else through a guardian. */
export async function estopRig(rig: readonly RigEntry[], cause: string, by = whoAmI()): Promise<Report> {
  const members = rig.map((entry) => ({ entry }));
  const entriesOf = (group: Readonly<typeof members>): RigEntry[] => group.map(({ entry }) => entry);
  return guardedReport(await inGroups(members, (group) => estopGroup(entriesOf(group), cause, by)));
}

async function askGuardianOf(pid: number, rig: readonly RigEntry[]): Promise<GuardianReport | undefined> {
  for (const deadline = now() + FIND_GUARDIAN_MS; now() < deadline; await sleep(20)) {
    const socket = await Promise.any(reportPaths(pid).map(dialSocket)).catch(() => undefined);
    if (socket) return readReport(socket, rig);
  }
  return undefined;
}

/** The guardian died with its controller. The ledger knows what real devices are owed; of simulators nobody does. */
async function payWithoutGuardian(rig: readonly RigEntry[]): Promise<GuardianReport> {
  const owners = await ownersOf(rig, FIND_OWNERS_MS);
  for (const { client } of owners) client.close();
  const debtOf = ({ simulated }: RigEntry): Debt => (simulated ? { ...NO_DEBT, owed: 'estop' } : NO_DEBT);
  return summon(unowned(rig, owners).map((entry) => unsaved(entry, debtOf(entry))));
}

/** Learns what became of the devices of a controller that left without a word. `estop` is one from `by` that it may have missed. */
export async function afterDeath(
  { pid, rig, revision }: NoticeOf<'welcome'>,
  estop: string | undefined,
  by: string | undefined,
): Promise<Ending> {
  const reason = 'the controller died';
  // A controller of the first release has no guardian, and keeps no ledger.
  const cause = estop ?? (revision === undefined ? `${reason}; e-stopped` : undefined);
  if (cause !== undefined) return { reason, ...(await estopRig(rig, cause, by)) };
  const report = (await askGuardianOf(pid, rig)) ?? (await payWithoutGuardian(rig));
  return { reason: report.froze ? 'it froze, and its guardian ended it' : reason, ...guardedReport(report) };
}
