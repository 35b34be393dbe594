/** The one way to learn which controllers run, and what each has. debts.ts adds what is owed without one. */
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { codeOf } from '../../base/errors.js';
import { within } from '../../base/time.js';
import { type Identity, identityOf, NO_IDENTITY, sameDevice } from '../../devices/identity.js';
import { kindOf } from '../../devices/index.js';
import type { RigEntry } from '../../devices/status.js';
import { readLedger } from '../../ledger/files.js';
import { Client } from '../client.js';
import { dialSocket, listedSockets, ownerOf } from '../protocol/sockets.js';

const GREETING_TIMEOUT_MS = 1500;
/** A slow disk holds a survey up by this much, at most. */
const LEDGER_WAIT_MS = 300;

export const START_ONE = 'start one with "roverdeck serve" or "roverdeck"';

export interface Running {
  readonly path: string;
  /** Greeted, and the caller's to close. */
  readonly client: Client;
}

/** A controller that could not be greeted. */
export interface Silent {
  readonly path: string;
  readonly error: unknown;
}

export interface Survey {
  readonly running: readonly Running[];
  readonly silent: readonly Silent[];
}

export interface SurveyOptions {
  /** The clients are a console's, not a script's. */
  readonly console?: boolean;
  /** It is on its way to stop something, and is let into a controller that is full. */
  readonly urgent?: boolean;
  readonly timeoutMs?: number;
  /** Looks at this socket and no other. */
  readonly only?: string | undefined;
  /** Further sockets: those that a user named, which must be there, and those that were found. */
  readonly named?: string | undefined;
  readonly found?: () => string[];
  /** Called for each connection ahead of its greeting, which a full or a newer controller may refuse. */
  readonly first?: (client: Client) => void;
}

/** The sockets of the controllers that the ledger names. One with a runtime folder of its own is not listed in ours. */
async function socketsInLedger(): Promise<string[]> {
  const files = (await within(LEDGER_WAIT_MS, readLedger()).catch(() => [])) ?? [];
  const pids = new Set(files.flatMap(({ record }) => record?.owner.pid ?? []));
  return [...pids].flatMap(listedSockets);
}

async function visit(
  path: string,
  listed: boolean,
  options: SurveyOptions,
): Promise<Running | Silent | undefined> {
  let client: Client;
  try {
    client = new Client(await dialSocket(path), path);
  } catch (cause) {
    const dead = codeOf(cause) === 'ECONNREFUSED' || codeOf(cause) === 'ENOENT';
    if (listed && dead) return void (ownerOf(path) === process.getuid?.() && rmSync(path, { force: true }));
    const problem =
      codeOf(cause) === 'EACCES'
        ? `${path} belongs to another user; log in as that user`
        : `no controller listens on ${path}; ${START_ONE}`;
    return { path, error: new Error(problem, { cause }) };
  }
  options.first?.(client);
  return client.greet(!options.console, options.timeoutMs ?? GREETING_TIMEOUT_MS, options.urgent).then(
    () => ({ path, client }),
    (error: unknown) => ({ path, error }),
  );
}

/** Greets every controller of this user. Those that are listed wait for no disk. */
export async function survey(options: SurveyOptions = {}): Promise<Survey> {
  const visits = new Map<string, ReturnType<typeof visit>>();
  const visitEach = (paths: readonly string[], listed: boolean): void => {
    for (const path of paths) {
      const socket = existsSync(path) ? realpathSync(path) : path;
      if (!visits.has(socket)) visits.set(socket, visit(path, listed, options));
    }
  };
  const { only, named = only, found } = options;
  // The listed name comes first and is the one kept, since it tells the pid.
  if (only === undefined) visitEach(listedSockets(), true);
  if (named !== undefined) visitEach([named], false);
  if (only === undefined) {
    const inLedger = socketsInLedger();
    visitEach(found?.() ?? [], true);
    visitEach(await inLedger, true);
  }
  const outcomes = (await Promise.all(visits.values())).filter((outcome) => outcome !== undefined);
  return {
    running: outcomes.filter((outcome) => 'client' in outcome),
    silent: outcomes.filter((outcome) => 'error' in outcome),
  };
}

/** None for a kind that this release does not know. */
export async function identityOfEntry(entry: RigEntry): Promise<Identity> {
  const kind = kindOf(entry);
  return kind ? identityOf(kind, entry.settings).catch(() => NO_IDENTITY) : NO_IDENTITY;
}

/** Those of `wanted` that are in `rig`, under any name. */
export async function among(wanted: readonly RigEntry[], rig: readonly RigEntry[]): Promise<RigEntry[]> {
  if (wanted.length === 0 || rig.length === 0) return [];
  const identities = await Promise.all([...wanted, ...rig].map(identityOfEntry));
  const theirs = identities.slice(wanted.length);
  return wanted.filter((_, index) => theirs.some((other) => sameDevice(identities[index]!, other)));
}

export interface Owner extends Running {
  /** Those of the wanted devices that it has. */
  readonly owned: readonly RigEntry[];
}

/** The controllers that have any of these devices. It goes by their own word, as release 0.1.0 may claim nothing. */
export async function ownersOf(wanted: readonly RigEntry[], timeoutMs?: number): Promise<Owner[]> {
  if (wanted.every(({ settings }) => settings.address === 'sim')) return [];
  const { running } = await survey({ urgent: true, timeoutMs });
  const all = await Promise.all(
    running.map(async (each) => ({ ...each, owned: await among(wanted, each.client.welcome.rig) })),
  );
  for (const { client, owned } of all) if (owned.length === 0) client.close();
  return all.filter(({ owned }) => owned.length > 0);
}
