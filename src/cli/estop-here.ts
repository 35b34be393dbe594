/** `roverdeck estop` on this computer: first every controller, and then the devices that have none. */
import { messageOf } from '../base/errors.js';
import { type Client, type Reply, Unanswered } from '../client/client.js';
import { howToReach, missedUsers, otherUsersSockets } from '../client/recovery/other-users.js';
import { stopReport } from '../client/recovery/report.js';
import { estopRig, killSilent } from '../client/recovery/rescue.js';
import { among, type Running, type Silent, survey } from '../client/recovery/survey.js';
import { ownerOf } from '../client/protocol/sockets.js';
import { wantedRig } from '../config/devices.js';
import { type Flags, loadSettings } from '../config/load.js';
import { readableDevices } from '../config/readable-devices.js';
import { kindOf, titleOf } from '../devices/index.js';
import type { RigEntry } from '../devices/status.js';
import { ageMs, entryOf } from '../ledger/device-debt.js';
import { isReadable, type LedgerFile, readLedger } from '../ledger/files.js';
import { owesStop } from '../ledger/record.js';
import { textFlag } from './invocation.js';
import { remark, say } from './output.js';

const CAUSE = '"roverdeck estop"';
/** A script of `send` calls has no controller between two of them. Its devices were in use this recently. */
const RECENT_MS = 60_000;
/** Of those, only the latest are tried. */
const MAX_RECENT = 32;

async function report(client: Client, replied: Promise<Reply>): Promise<boolean> {
  const reply = await replied;
  const { ok, report } = stopReport(client.snapshot.devices);
  say(
    `Controller ${client.welcome.pid}: ${client.snapshot.mode === 'estop' ? 'E-STOP latched' : reply.text}`,
    ...report.map((line) => `  ${line}`),
  );
  return ok && reply.ok;
}

/** Kills a controller that is frozen, and resolves with its pid. */
async function giveUpOn({ path, error }: Silent): Promise<number | undefined> {
  const pid = error instanceof Unanswered ? await killSilent(path) : undefined;
  const fix =
    pid === undefined
      ? 'use the hardware e-stop'
      : `it was killed (pid ${pid}); use the hardware e-stop for any device that is not listed`;
  remark(`roverdeck: ${path}: NOT CONFIRMED: ${messageOf(error)}; ${fix}`);
  return pid;
}

/** Read only after the controllers have their e-stop, so that a broken config cannot be in its way. */
function configured(flags: Flags): RigEntry[] {
  const isReal = ({ simulated }: RigEntry): boolean => !simulated;
  try {
    return wantedRig(loadSettings(flags)).filter(isReal);
  } catch (error) {
    const readable = readableDevices(flags).filter(isReal);
    const names = readable.map(({ id }) => titleOf(id)).join(' and ');
    const leftOut = names ? `the config's devices other than ${names}` : "the config's devices";
    remark(`roverdeck: ${leftOut} are left out: ${messageOf(error)}`);
    return readable;
  }
}

/** The ledger's devices that may be in use. One that is claimed counts too: its controller may be a moment old. */
async function remembered(killed: readonly number[]): Promise<RigEntry[]> {
  const files = (await readLedger().catch((): LedgerFile[] => [])).filter(isReadable);
  const due = files.filter(({ record }) => owesStop(record) || killed.includes(record.owner.pid));
  const recent = files.filter((file) => ageMs(file) < RECENT_MS).sort((a, b) => ageMs(a) - ageMs(b));
  return [...due, ...recent.slice(0, MAX_RECENT)].map(({ record }) => entryOf(record)).filter(kindOf);
}

/**
 * The devices that no controller has e-stopped. The config's are left out while this user's controllers all run
 * other devices. The ledger's come first, since an owed stop goes with the settings that were recorded with it.
 */
async function looseDevices(
  flags: Flags,
  running: readonly Running[],
  killed: readonly number[],
): Promise<RigEntry[]> {
  const held = running.flatMap(({ client }) => client.welcome.rig);
  // A laptop that stops a fleet may share the robots' config, and has none of those devices.
  const config = flags['fleet'] && running.length + killed.length === 0 ? [] : configured(flags);
  const hasOwn = running.some(({ path }) => ownerOf(path) === process.getuid?.());
  const elsewhere = hasOwn && killed.length === 0 && (await among(config, held)).length === 0;
  const loose: RigEntry[] = [];
  for (const entry of [...(await remembered(killed)), ...(elsewhere ? [] : config)])
    if ((await among([entry], [...held, ...loose])).length === 0) loose.push(entry);
  return loose;
}

async function stopLoose(rig: readonly RigEntry[]): Promise<boolean> {
  if (rig.length === 0) return true;
  const { ok, report } = await estopRig(rig, CAUSE);
  say('Without a controller: E-STOP', ...report.map((line) => `  ${line}`));
  return ok;
}

/** Names each other user who runs a controller that got no e-stop. Returns whether there was none. */
function reachedAllUsers(tried: readonly { path: string }[]): boolean {
  const missed = missedUsers(tried.map(({ path }) => path));
  for (const uid of missed)
    remark(
      `roverdeck: NOT REACHED: user ${uid} runs a controller; ${howToReach(uid)}, or use the hardware e-stop`,
    );
  return missed.length === 0;
}

/** Resolves with whether everything is known to have stopped. Without --fleet, throws if no controller is running. */
export async function estopHere(flags: Flags): Promise<boolean> {
  const replies = new Map<Client, Promise<Reply>>();
  const { running, silent } = await survey({
    urgent: true,
    named: textFlag(flags, 'socket'),
    found: otherUsersSockets,
    first: (client) => replies.set(client, client.ask({ type: 'estop', cause: CAUSE })),
  });
  const confirmed = running.map(({ client }) => report(client, replies.get(client)!));
  const everyUser = reachedAllUsers([...running, ...silent]);
  const killed = (await Promise.all(silent.map(giveUpOn))).filter((pid) => pid !== undefined);
  const loose = await looseDevices(flags, running, killed);
  const outcomes = await Promise.all([stopLoose(loose), ...confirmed]);
  if (running.length + silent.length > 0 || flags['fleet'])
    return everyUser && silent.length === 0 && outcomes.every(Boolean);
  const none = everyUser ? 'no controller is running' : 'no controller was reached';
  throw new Error(
    loose.length > 0
      ? `${none}, so each device was tried directly`
      : `${none}, so nothing was stopped; use the hardware e-stop`,
  );
}
