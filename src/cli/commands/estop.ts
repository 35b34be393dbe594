import { existsSync, realpathSync } from 'node:fs';
import { messageOf } from '../../base/errors.js';
import { until, within } from '../../base/time.js';
import { type Client, Unanswered } from '../../client/client.js';
import { ledgerFiles } from '../../client/recovery/debts.js';
import { estopHost } from '../../client/ssh/fleet.js';
import { among, GREETING_TIMEOUT_MS } from '../../client/recovery/owners.js';
import { stopReport } from '../../client/recovery/report.js';
import { estopRig, kill } from '../../client/recovery/rescue.js';
import { findControllers, pidBehind } from '../../client/protocol/sockets.js';
import { wantedRig } from '../../config/devices.js';
import { type Flags, loadSettings } from '../../config/load.js';
import { deviceNamed } from '../../devices/index.js';
import type { RigEntry } from '../../devices/status.js';
import { entryOf } from '../../ledger/device-debt.js';
import { owesStop } from '../../ledger/record.js';
import { dial } from '../find-controller.js';
import { type Hosts, hostsOf } from '../hosts.js';
import { type Invocation, textFlag } from '../invocation.js';
import { remark, say } from '../output.js';

const CAUSE = '"roverdeck estop"';
/** A script of `send` calls has no controller between two of them. Its devices were in use this recently. */
const RECENT_MS = 60_000;
const KILL_WAIT_MS = 300;
/** A slow disk holds up the direct e-stops by this much more, at most. */
const OWNERS_WAIT_MS = 300;

interface Reached {
  readonly rig: readonly RigEntry[];
  readonly confirmed: Promise<boolean>;
}

async function report(client: Client, replied: ReturnType<Client['ask']>): Promise<boolean> {
  const reply = await replied;
  const { ok, report } = stopReport(client.snapshot.devices);
  say(
    `Controller ${client.welcome.pid}: ${client.snapshot.mode === 'estop' ? 'E-STOP latched' : reply.text}`,
    ...report.map((line) => `  ${line}`),
  );
  return ok && reply.ok;
}

/** E-stops one controller. One that is frozen is killed, and its pid added to `killed`. */
async function stop(path: string, killed: number[]): Promise<Reached | undefined> {
  try {
    const client = await dial(path);
    // The e-stop goes ahead of the greeting, which a full or a newer controller may refuse.
    const replied = client.ask({ type: 'estop', cause: CAUSE });
    await client.greet(true, GREETING_TIMEOUT_MS);
    return { rig: client.welcome.rig, confirmed: report(client, replied) };
  } catch (error) {
    const pid = error instanceof Unanswered ? pidBehind(path) : undefined;
    if (pid !== undefined) {
      kill(pid);
      killed.push(pid);
      await until(KILL_WAIT_MS, () => pidBehind(path) === undefined);
    }
    const fix =
      pid === undefined
        ? 'use the hardware e-stop'
        : `it was killed (pid ${pid}); use the hardware e-stop for any device that is not listed`;
    remark(`roverdeck: ${path}: NOT CONFIRMED: ${messageOf(error)}; ${fix}`);
    return undefined;
  }
}

/** Read only after the controllers have their e-stop, so that a broken config cannot be in its way. */
function configured(flags: Flags): RigEntry[] {
  try {
    return wantedRig(loadSettings(flags)).filter(({ simulated }) => !simulated);
  } catch (error) {
    remark(`roverdeck: the config's devices are left out: ${messageOf(error)}`);
    return [];
  }
}

/** The ledger's devices that may be in use. One that is claimed counts too: its controller may be a moment old. */
async function remembered(killed: readonly number[]): Promise<RigEntry[]> {
  return (await ledgerFiles().catch(() => [])).flatMap(({ record, writtenWallMs }) => {
    if (!record || !deviceNamed(record.device)) return [];
    const recent = Math.abs(Date.now() - writtenWallMs) < RECENT_MS;
    return recent || owesStop(record) || killed.includes(record.owner.pid) ? entryOf(record) : [];
  });
}

/** The devices that no controller has e-stopped. The config's are among them, unless other work is all that runs. */
async function looseDevices(
  flags: Flags,
  reached: readonly Reached[],
  killed: readonly number[],
): Promise<RigEntry[]> {
  const held = reached.flatMap(({ rig }) => rig);
  const config = configured(flags);
  const elsewhere = reached.length > 0 && killed.length === 0 && (await among(config, held)).length === 0;
  const loose: RigEntry[] = [];
  for (const entry of [...(elsewhere ? [] : config), ...(await remembered(killed))])
    if ((await among([entry], [...held, ...loose])).length === 0) loose.push(entry);
  return loose;
}

async function stopLoose(rig: readonly RigEntry[]): Promise<boolean> {
  // One order takes one device of each kind.
  const reports = await Promise.all(rig.map((entry) => estopRig([entry], CAUSE)));
  const lines = reports.flatMap(({ report }) => report.map((line) => `  ${line}`));
  if (rig.length > 0) say('Without a controller: E-STOP', ...lines);
  return reports.every(({ ok }) => ok);
}

/** The sockets of the controllers that the ledger names. One with a runtime folder of its own is not listed here. */
async function ownersSockets(): Promise<string[]> {
  const files = await ledgerFiles().catch(() => []);
  const pids = new Set(files.flatMap(({ record }) => record?.owner.pid ?? []));
  return (await Promise.all([...pids].map((pid) => findControllers(pid).catch(() => [])))).flat();
}

async function stopHere(flags: Flags): Promise<boolean> {
  const named = textFlag(flags, 'socket');
  const killed: number[] = [];
  const stops = new Map<string, ReturnType<typeof stop>>();
  const stopEach = (paths: readonly string[]): void => {
    for (const path of paths) {
      const socket = existsSync(path) ? realpathSync(path) : path;
      if (!stops.has(socket)) stops.set(socket, stop(path, killed));
    }
  };
  // Every controller lists itself. The listed name is the one kept, since it tells the pid.
  stopEach([...(await findControllers()), ...(named ? [named] : [])]);
  stopEach((await within(OWNERS_WAIT_MS, ownersSockets())) ?? []);
  const outcomes = await Promise.all(stops.values());
  const reached = outcomes.filter((outcome) => outcome !== undefined);
  const loose = await looseDevices(flags, reached, killed);
  const confirmed = await Promise.all([stopLoose(loose), ...reached.map(({ confirmed }) => confirmed)]);
  if (outcomes.length > 0) return reached.length === outcomes.length && confirmed.every(Boolean);
  throw new Error(
    loose.length > 0
      ? 'no controller is running, so each device was tried directly'
      : 'no controller is running, so nothing was stopped; use the hardware e-stop',
  );
}

async function stopHosts({ targets, prompts }: Hosts): Promise<boolean> {
  const outcomes = targets.map(async (target) => {
    const { ok, text } = await estopHost(target, prompts);
    say(`${target.host}: ${text}`);
    return ok;
  });
  return (await Promise.all(outcomes)).every(Boolean);
}

export async function run(invocation: Invocation): Promise<number> {
  const hosts = hostsOf(invocation);
  return (await (hosts ? stopHosts(hosts) : stopHere(invocation.flags))) ? 0 : 1;
}
