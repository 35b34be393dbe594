/** Other users' controllers. Root can reach them, and anybody else can only learn that they are there. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isSetApart, ownerOf, socketsIn } from '../protocol/sockets.js';

const ownUid = (): number => process.getuid?.() ?? 0;

function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** The names of all bound sockets. Every user can read them. */
function boundSockets(): string[] {
  return orNone(() => readFileSync('/proc/net/unix', 'utf8').split('\n')).flatMap(
    (row) => /^(?:\S+ +){7}(.+)$/.exec(row)?.[1] ?? [],
  );
}

const LISTED = /\/roverdeck(?:-\d+)?\/(\d+)\.sock$/;
const CLAIM = /^@roverdeck\/(\d+)\//;

/** The sockets of other users that this process is to e-stop: none, unless it is root's in the usual runtime folder. */
export function otherUsersSockets(): string[] {
  if (ownUid() !== 0 || isSetApart()) return [];
  const folders = [
    ...orNone(() => readdirSync('/run/user')).map((name) => `/run/user/${name}/roverdeck`),
    ...orNone(() => readdirSync('/tmp')).flatMap((name) =>
      /^roverdeck-\d+$/.test(name) ? `/tmp/${name}` : [],
    ),
    ...boundSockets().flatMap((path) => (LISTED.test(path) ? dirname(path) : [])),
  ];
  return [...new Set(folders)].filter((folder) => ownerOf(folder) !== 0).flatMap(socketsIn);
}

/** The other users who run a controller that is not behind any of these sockets. */
export function missedUsers(tried: readonly string[]): number[] {
  const [names, owners] = [tried.map((path) => basename(path)), tried.map(ownerOf)];
  const uids = boundSockets().flatMap((name) => {
    const [pid, claimant] = [LISTED.exec(name)?.[1], CLAIM.exec(name)?.[1]];
    if (pid !== undefined) return names.includes(basename(name)) ? [] : (ownerOf(`/proc/${pid}`) ?? []);
    // A controller whose socket has a name of its own shows only by its claim on a device.
    return claimant === undefined || owners.includes(Number(claimant)) ? [] : Number(claimant);
  });
  return [...new Set(uids)].filter((other) => other !== ownUid());
}

export function howToReach(uid: number): string {
  if (ownUid() !== 0) return 'run "sudo roverdeck estop"';
  return isSetApart() ? 'run this again without XDG_RUNTIME_DIR' : `run "roverdeck estop" as user ${uid}`;
}
