/** Chooses the running controller that a command means. It is joined only if all that the command states agrees. */
import { realpathSync } from 'node:fs';
import { UsageError } from '../base/errors.js';
import { type Running, START_ONE, survey } from '../client/recovery/survey.js';
import type { RigEntry } from '../devices/status.js';
import { type Agreement, compare, wantedBy, type Wish } from './agreement.js';
import { textFlag } from './invocation.js';

export type { Wish };

const CHOSEN_TIMEOUT_MS = 3000;

export interface Joined extends Running {
  /** The controller's entry for the one wanted device. */
  readonly entry: RigEntry | undefined;
}

type Candidate = Running & Agreement;

const isMeant = ({ mismatches }: Candidate): boolean => mismatches.length === 0;
const agrees = (candidate: Candidate): boolean => isMeant(candidate) && candidate.differences.length === 0;
const owns = ({ owned }: Candidate): boolean => owned.length > 0;

/** The controllers that may be joined and fit best. One that has the real devices comes before a simulated robot. */
function bestOf(all: readonly Candidate[], { harmless, onlyJoins, flags }: Wish): readonly Candidate[] {
  const contenders = all.some(owns) ? all.filter(owns) : all;
  // One that only watches is shown whatever there is, unless it asked for a robot by name.
  const isWatchable = ({ client }: Candidate): boolean =>
    onlyJoins === true && (flags['robot'] === undefined || flags['robot'] === client.snapshot.robot);
  const tests = harmless ? [agrees, isMeant, isWatchable] : [agrees];
  return tests.map((test) => contenders.filter(test)).find((found) => found.length > 0) ?? [];
}

function refusal({ path, client, mismatches, differences, owned }: Candidate): Error {
  const who = `controller ${client.welcome.pid} ${owned.length > 0 ? `owns ${owned.join(' and ')}` : 'is running'}`;
  const fix = `give the settings that it has, watch it with "roverdeck attach --observe --socket ${path}", or end it first`;
  return new Error(`${who}, but ${[...mismatches, ...differences].join(', and ')}; ${fix}`);
}

function several(controllers: readonly { path: string }[]): UsageError {
  const sockets = controllers.map(({ path }) => realpathSync(path));
  return new UsageError(
    `several controllers are running; choose with --socket ${sockets.join(' or ')}, or with --robot NAME`,
  );
}

/** `undefined` if none is running that the wish could mean. Throws if one is, and it disagrees or does not answer. */
export async function findController(wish: Wish): Promise<Joined | undefined> {
  const { settings, flags } = wish;
  const namesDevices = flags['sim'] === true || wantedBy(wish).some(({ address }) => address !== undefined);
  const canStartOwn = namesDevices && !wish.onlyJoins && flags['socket'] === undefined;
  // For a command that can start a controller, the config's socket is only where that one would listen.
  const usesConfigSocket = !canStartOwn && flags['robot'] === undefined;
  const only = textFlag(flags, 'socket') ?? (usesConfigSocket ? settings.controller.socket : undefined);
  const timeoutMs = canStartOwn ? undefined : CHOSEN_TIMEOUT_MS;
  // Such as `send kmc stop`, which a full controller must not turn away. It soon leaves again.
  const { urgent = wish.harmless === true && wish.device !== undefined } = wish;
  const { running, silent } = await survey({ console: wish.console, only, timeoutMs, urgent });
  const all = await Promise.all(
    running.map(async (each): Promise<Candidate> => {
      const { welcome, snapshot } = each.client;
      const offer = { rig: welcome.rig, robot: snapshot.robot, camera: welcome.camera };
      return { ...each, ...(await compare(wish, offer)) };
    }),
  );

  const best = bestOf(all, wish);
  // One that does not answer may be the one that was meant, unless an address or a robot's name says which that is.
  const isVague = !namesDevices && settings.robot === undefined;
  const rivals = [...best, ...(isVague && best.length > 0 ? silent : [])];
  const chosen = rivals.length === 1 ? best[0] : undefined;
  for (const { client } of all) if (client !== chosen?.client) client.close();
  if (rivals.length > 1) throw several(rivals);
  if (chosen) return chosen;

  const inTheWay =
    all.find(owns) ??
    all.find((candidate) => isMeant(candidate) || candidate.isNamesake) ??
    (wish.onlyJoins || only !== undefined ? all[0] : undefined);
  if (inTheWay) throw refusal(inTheWay);
  // A script must not go round a frozen controller's gate. A console is kept from its devices by their claims.
  if (silent[0] && !(canStartOwn && (wish.console || flags['sim']))) throw silent[0].error;
  return undefined;
}

/** As `findController`, for a command that starts none. */
export async function requireController(wish: Wish): Promise<Joined> {
  const joined = await findController({ ...wish, onlyJoins: true });
  if (!joined) throw new Error(`no controller is running; ${START_ONE}`);
  return joined;
}
