/** Other users' controllers. Root can reach them, and anybody else can only learn that they are there. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isSetApart, ownerOf, socketsIn } from '../protocol/sockets.js';

const uid = process.getuid?.() ?? 0;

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
  if (uid !== 0 || isSetApart()) return [];
  const folders = [
    ...orNone(() => readdirSync('/run/user')).map((name) => `/run/user/${name}/roverdeck`),
    ...orNone(() => readdirSync('/tmp')).flatMap((name) =>
      /^roverdeck-\d+$/.test(name) ? `/tmp/${name}` : [],
    ),
    ...boundSockets().flatMap((path) => (LISTED.test(path) ? dirname(path) : [])),
  ];
  return [...new Set(folders)].filter((folder) => ownerOf(folder) !== uid).flatMap(socketsIn);
}

/** The other users who run a controller, going by its socket or by its claim on a device. */
export function otherUsers(): number[] {
  const uids = boundSockets().flatMap((name) => {
    const [pid, claimant] = [LISTED.exec(name)?.[1], CLAIM.exec(name)?.[1]];
    return (pid && ownerOf(`/proc/${pid}`)) ?? (claimant ? Number(claimant) : []);
  });
  return [...new Set(uids)].filter((other): other is number => typeof other === 'number' && other !== uid);
}
