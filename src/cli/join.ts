/** Chooses the running controller that a command means. It is joined only if all that the command states agrees. */
import { realpathSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../base/errors.js';
import type { Client, Reply } from '../client/client.js';
import { among, type Running, START_ONE, survey } from '../client/recovery/survey.js';
import { type Configured, devicesOf } from '../config/devices.js';
import type { Flags } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import type { Table } from '../config/toml-file.js';
import { kindOf, titleOf } from '../devices/index.js';
import type { RigEntry } from '../devices/status.js';
import { textFlag } from './invocation.js';

const CHOSEN_TIMEOUT_MS = 3000;
const LIMIT_STEP_PERCENT = 10;

export interface Wish {
  readonly settings: Settings;
  readonly flags: Flags;
  /** The one device that it wants. Without, it wants all that have an address. */
  readonly device?: string;
  readonly console?: boolean;
  /** It will move nothing, so the right device will do whatever its other settings. */
  readonly harmless?: boolean;
  /** It starts no controller of its own, so a simulated robot may stand in for the config's. */
  readonly onlyJoins?: boolean;
}

export interface Joined extends Running {
  /** The controller's entry for the one wanted device. */
  readonly entry: RigEntry | undefined;
}

interface Comparison extends Joined {
  readonly differences: readonly string[];
  /** The wanted real devices that it has, and that no other controller can have. */
  readonly owned: readonly string[];
  /** It is the robot that was asked for, and has every wanted device. */
  readonly meant: boolean;
}

/** `--socket` outranks an address in the config, and `--sim` stands in for a missing one. */
function addressOf({ id, settings }: Configured, { flags }: Wish): string | undefined {
  if (flags['socket'] !== undefined && flags[id] === undefined) return undefined;
  return settings.address;
}

function statedOf({ id }: Configured, { settings }: Wish): Table {
  const entries = Object.entries(settings.stated?.devices[id] ?? {});
  return Object.fromEntries(entries.filter(([key, value]) => key !== 'address' && value !== undefined));
}

/** The controller's device that the wanted one means. */
async function counterpart(
  wanted: Configured,
  rig: readonly RigEntry[],
  wish: Wish,
): Promise<RigEntry | undefined> {
  const address = addressOf(wanted, wish);
  if (address === undefined || address === 'sim')
    return rig.find(({ id, simulated }) => id === wanted.id && (simulated || address === undefined));
  for (const theirs of rig) {
    // A config that leaves a topic out means the default one. An address on the command line says nothing about it.
    const others =
      wish.flags[wanted.id] === undefined
        ? wanted.settings
        : { ...wanted.settings, ...theirs.settings, ...statedOf(wanted, wish) };
    if (
      (await among([{ ...wanted, simulated: false, settings: { ...others, address } }], [theirs])).length > 0
    )
      return theirs;
  }
  return undefined;
}

function settingDifferences(wanted: Configured, theirs: RigEntry, wish: Wish): string[] {
  const [own, running]: Table[] = [wanted.settings, { ...theirs.settings }];
  const differing = Object.keys(statedOf(wanted, wish)).filter(
    (key) => !isDeepStrictEqual(own![key], running![key]),
  );
  return [
    ...(theirs.id === wanted.id ? [] : [`it calls ${wanted.id} ${theirs.id}`]),
    ...differing
      // A controller of an earlier release has no value for a newer setting, which is no difference at its default.
      .filter((key) => key in running! || !isDeepStrictEqual(own![key], defaultsOf(wanted)[key]))
      .map(
        (key) =>
          `its ${wanted.id}.${key} is ${JSON.stringify(running![key]) ?? 'not set'}, not ${JSON.stringify(own![key])}`,
      ),
  ];
}

function defaultsOf(wanted: Configured): Table {
  return { ...kindOf(wanted)!.settings.parse({}) };
}

async function compare(running: Running, wish: Wish): Promise<Comparison> {
  const { settings, flags, device } = wish;
  const { rig } = running.client.welcome;
  const { robot = settings.robot } = running.client.snapshot;
  const real = rig.find(({ simulated }) => !simulated);
  const standsIn = wish.onlyJoins === true && !real;
  const mismatches = [
    ...(flags['sim'] && real ? [`its ${titleOf(real.id)} is real, and --sim was given`] : []),
    ...(settings.robot !== undefined && robot !== settings.robot
      ? [`it is robot ${robot}, not ${settings.robot}`]
      : []),
  ];
  const differences: string[] = [];
  let entry: RigEntry | undefined;
  const owned: string[] = [];
  for (const wanted of devicesOf(settings).filter(({ id }) => id === (device ?? id))) {
    const address = addressOf(wanted, wish);
    const theirs = (entry = await counterpart(wanted, rig, wish));
    if (theirs && address !== undefined && address !== 'sim')
      owned.push(`${titleOf(theirs.id)} at ${address}`);
    if (theirs && (theirs.kind ?? theirs.id) !== wanted.kind)
      mismatches.push(`its ${theirs.id} is a ${theirs.kind ?? theirs.id}, not a ${wanted.kind}`);
    else if (theirs) differences.push(...settingDifferences(wanted, theirs, wish));
    else if ((address ?? device) !== undefined && !standsIn)
      mismatches.push(
        `it has no ${address === 'sim' ? 'simulated ' : ''}${titleOf(wanted.id)}${address && address !== 'sim' ? ` at ${address}` : ''}`,
      );
  }
  // A device that the config does not know can only be one that a controller has under that name.
  if (device !== undefined && !devicesOf(settings).some(({ id }) => id === device)) {
    entry = rig.find(({ id }) => id === device);
    if (!entry) mismatches.push(`it has no ${device}`);
  }
  return {
    ...running,
    entry,
    owned,
    meant: mismatches.length === 0,
    differences: [...mismatches, ...differences],
  };
}

function refusal({ path, client, differences, owned }: Comparison): Error {
  const devices = owned.join(' and ');
  const who = `controller ${client.welcome.pid} ${devices ? `owns ${devices}` : 'is running'}`;
  const fix = `state what it has, watch it with "roverdeck attach --observe --socket ${path}", or end it first`;
  return new Error(`${who}, but ${differences.join(', and ')}; ${fix}`);
}

function several(controllers: readonly { path: string }[]): UsageError {
  const sockets = controllers.map(({ path }) => realpathSync(path));
  return new UsageError(
    `several controllers are running; choose with --socket ${sockets.join(' or ')}, or with --robot NAME`,
  );
}

/** The controllers that fit best. One that only watches is shown whatever there is. */
function bestOf(all: readonly Comparison[], wish: Wish): readonly Comparison[] {
  const exact = all.filter(({ differences }) => differences.length === 0);
  if (exact.length > 0 || !wish.harmless) return exact;
  const meant = all.filter(({ meant }) => meant);
  return meant.length === 0 && wish.onlyJoins && wish.flags['robot'] === undefined ? all : meant;
}

/** `undefined` if none is running that the wish could mean. Throws if one is, and it disagrees or does not answer. */
export async function findController(wish: Wish): Promise<Joined | undefined> {
  const { settings, flags, device } = wish;
  const wanted = devicesOf(settings).filter(({ id }) => id === (device ?? id));
  const addresses = wanted.flatMap((each) => addressOf(each, wish) ?? []);
  const canStartOwn =
    !wish.onlyJoins && flags['socket'] === undefined && (addresses.length > 0 || !!flags['sim']);
  const only =
    textFlag(flags, 'socket') ??
    (device === undefined && !canStartOwn ? settings.controller.socket : undefined);
  const { running, silent } = await survey({
    console: wish.console,
    only,
    timeoutMs: canStartOwn ? undefined : CHOSEN_TIMEOUT_MS,
  });
  const all = await Promise.all(running.map((each) => compare(each, wish)));
  const best = bestOf(all, wish);
  // One that does not answer may be the one that was meant, unless an address or a name says which that is.
  const isVague =
    device === undefined && addresses.length === 0 && !flags['sim'] && settings.robot === undefined;
  const rivals = [...best, ...(isVague && best.length > 0 ? silent : [])];
  const chosen = rivals.length === 1 ? best[0] : undefined;
  for (const { client } of all) if (client !== chosen?.client) client.close();
  if (rivals.length > 1) throw several(rivals);
  if (chosen) return chosen;
  const inTheWay =
    all.find(({ owned, meant }) => owned.length > 0 || meant) ??
    (wish.onlyJoins || only ? all[0] : undefined);
  if (inTheWay) throw refusal(inTheWay);
  // Nor may a script go round its gate. A console is kept from its devices by their claims.
  if (silent[0] && !(canStartOwn && (wish.console || flags['sim']))) throw silent[0].error;
  return undefined;
}

/** As `findController`, for a command that starts none. */
export async function requireController(wish: Wish): Promise<Joined> {
  const joined = await findController({ ...wish, onlyJoins: true });
  if (!joined) throw new Error(`no controller is running; ${START_ONE}`);
  return joined;
}

/** Takes control if nobody holds it, and lowers the speed limit to the one that the settings state. */
export async function takeControl(client: Client, { stated }: Settings): Promise<Reply> {
  const reply = await client.ask({ type: 'take', force: false });
  const overPercent = client.snapshot.limitPercent - (stated?.limitPercent ?? 100);
  if (!reply.ok || overPercent <= 0) return reply;
  return client.ask({ type: 'limit', steps: -Math.ceil(overPercent / LIMIT_STEP_PERCENT) });
}
