/** Where controllers listen. recovery/survey.ts finds them there. */
import { once } from 'node:events';
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { stat } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, fileProblem, UsageError } from '../../base/errors.js';

const MAX_PATH_BYTES = 103;
const CHECK_EVERY_MS = 1500;
const uid = process.getuid?.() ?? 0;

/**
 * A controller uses the first. A service and a login differ in whether XDG_RUNTIME_DIR is set, so
 * both usual places are searched, unless it has been pointed somewhere of its own.
 */
function folders(runtime = process.env['XDG_RUNTIME_DIR'], user = uid): string[] {
  const usual = [`/run/user/${user}/roverdeck`, `/tmp/roverdeck-${user}`];
  if (runtime && !runtime.startsWith('/run/user/')) return [join(runtime, 'roverdeck')];
  // After `su` the variable still names the other user's folder.
  return existsSync(`/run/user/${user}`) && runtime ? usual : usual.reverse();
}

function isOurs(path: string): boolean {
  return ownerOf(path) === uid;
}

/** Of a symlink, its own. `undefined` if the path cannot be reached. */
export function ownerOf(path: string): number | undefined {
  try {
    return lstatSync(path).uid;
  } catch {
    return undefined;
  }
}

function isPrivate(folder: string): boolean {
  return isOurs(folder) && lstatSync(folder).isDirectory() && (lstatSync(folder).mode & 0o077) === 0;
}

/** Whether XDG_RUNTIME_DIR points somewhere of its own, which sets this process apart from the usual controllers. */
export function isSetApart(): boolean {
  return folders().length === 1;
}

export async function dialSocket(path: string): Promise<Socket> {
  const socket = connect(path);
  await once(socket, 'connect');
  return socket;
}

/** Whether a controller listens there. A socket left by a crash is removed. */
async function isListening(path: string): Promise<boolean> {
  try {
    (await dialSocket(path)).destroy();
    return true;
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED' && codeOf(error) !== 'ENOENT') return true;
    rmSync(path, { force: true });
    return false;
  }
}

/** The folders that another process uses. None if it has ended, may not be inspected, or there is no /proc. */
function foldersOf(pid: number): string[] {
  try {
    const variables = readFileSync(`/proc/${pid}/environ`, 'utf8');
    return folders(/(?:^|\0)XDG_RUNTIME_DIR=([^\0]*)/.exec(variables)?.[1] ?? '', ownerOf(`/proc/${pid}`));
  } catch {
    return [];
  }
}

/** The sockets in a folder that its owner put there. Its mode does not matter: a stop must not depend on that. */
export function socketsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^\d+\.sock$/.test(name))
      .map((name) => join(folder, name))
      .filter((path) => ownerOf(path) === ownerOf(folder));
  } catch {
    return [];
  }
}

/** This user's listed sockets, dead ones too. With `pid`, only that one's, whatever its runtime folder. */
export function listedSockets(pid?: number): string[] {
  const paths = (pid === undefined ? folders() : foldersOf(pid)).filter(isOurs).flatMap(socketsIn);
  return paths.filter((path) => pid === undefined || basename(path) === `${pid}.sock`);
}

/** Where the guardian of a controller that died offers its report. It uses the first. */
export function reportPaths(pid: number): string[] {
  return folders()
    .filter(isOurs)
    .map((folder) => join(folder, `guardian-${pid}.sock`));
}

function openFilesOf(pid: number): string[] {
  return readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      // It has just been closed.
      return [];
    }
  });
}

/** The controller behind a listed socket, for one that cannot say so itself. Only if the kernel agrees. */
export function pidBehind(listed: string): number | undefined {
  const pid = parseInt(basename(listed));
  try {
    const paths = [
      listed,
      realpathSync(listed),
      ...(lstatSync(listed).isSymbolicLink() ? [readlinkSync(listed)] : []),
    ];
    const sockets = readFileSync('/proc/net/unix', 'utf8')
      .split('\n')
      .filter((row) => paths.some((path) => row.endsWith(` ${path}`)))
      .map((row) => `socket:[${row.split(/ +/)[6]}]`);
    // Anybody can list a link to some other program's socket, and root must not kill that program.
    const listedItself = isOurs(listed) || ownerOf(`/proc/${pid}`) === ownerOf(listed);
    return listedItself && openFilesOf(pid).some((target) => sockets.includes(target)) ? pid : undefined;
  } catch {
    return undefined;
  }
}

/** Whether that process has listed this very socket as its own, and holds it. */
export function listensOn(pid: number, path: string): boolean {
  return foldersOf(pid)
    .map((folder) => join(folder, `${pid}.sock`))
    .some((listed) => {
      try {
        return realpathSync(listed) === realpathSync(path) && pidBehind(listed) === pid;
      } catch {
        return false;
      }
    });
}

interface Bound {
  readonly path: string;
  /** Whether both the socket and its listing are still there. */
  intact(): Promise<boolean>;
  close(): void;
}

/** Listens where only this user can reach. A socket elsewhere gets a link, so that `estop` finds it. */
async function bind(chosen: string | undefined, accept: (socket: Socket) => void): Promise<Bound> {
  const folder = folders()[0]!;
  const listed = join(folder, `${process.pid}.sock`);
  const path = chosen === undefined ? listed : resolve(chosen);
  const server = createServer(accept);
  try {
    if (Buffer.byteLength(path) > MAX_PATH_BYTES)
      throw new Error(`a socket path must be at most ${MAX_PATH_BYTES} bytes; choose a shorter one`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isPrivate(folder)) throw new Error(`${folder} must be a folder of yours with mode 700; remove it`);
    rmSync(listed, { force: true });
    if (lstatSync(path, { throwIfNoEntry: false })?.isSocket() === false)
      throw new Error('it exists and is not a socket; choose another path');
    // Binding reports a missing or read-only folder as a lack of permission.
    accessSync(dirname(path), constants.W_OK);
    if (await isListening(path))
      throw new Error('a controller already listens there; use "roverdeck attach"');
    const umask = process.umask(0o177);
    server.listen(path);
    process.umask(umask);
    await once(server, 'listening');
    if (path !== listed) symlinkSync(path, listed);
  } catch (error) {
    server.close();
    throw new UsageError(fileProblem(path, error));
  }
  return {
    path,
    intact: () =>
      stat(listed).then(
        (stats) => stats.isSocket(),
        () => false,
      ),
    close() {
      if (server.listening) server.close();
      rmSync(listed, { force: true });
    },
  };
}

/** As `bind`, and again whenever a logout or a cleaner of /tmp has removed the socket. */
export async function listen(
  chosen: string | undefined,
  accept: (socket: Socket) => void,
): Promise<{ path: string; close(): void }> {
  let bound = await bind(chosen, accept);
  let closed = false;
  const rebind = async (): Promise<Bound> => {
    if (chosen !== undefined) mkdirSync(dirname(chosen), { recursive: true, mode: 0o700 });
    return bind(chosen, accept);
  };
  // Polled, because no event tells of a runtime folder that was unmounted while in use.
  const check = async (): Promise<void> => {
    if (!(await bound.intact()) && !closed) {
      bound.close();
      // With its chosen place gone for good, the usual one still lets `estop` find it.
      bound = await rebind().catch(() => bind(undefined, accept));
      if (closed) bound.close();
    }
  };
  const timer = setTimeout(() => {
    void check()
      .catch(() => {})
      .then(() => closed || timer.refresh());
  }, CHECK_EVERY_MS).unref();
  return {
    path: bound.path,
    close() {
      closed = true;
      clearTimeout(timer);
      bound.close();
    },
  };
}
