/** Where controllers listen, and how the other commands find them. */
import { once } from 'node:events';
import { existsSync, lstatSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join, resolve } from 'node:path';
import { codeOf, fileProblem, UsageError } from '../base/errors.js';

const MAX_PATH_BYTES = 103;
const uid = process.getuid?.() ?? 0;

/**
 * A controller uses the first. A service and a login differ in whether XDG_RUNTIME_DIR is set, so
 * both usual places are searched, unless it has been pointed somewhere of its own.
 */
function folders(): string[] {
  const usual = [`/run/user/${uid}/roverdeck`, `/tmp/roverdeck-${uid}`];
  const runtime = process.env['XDG_RUNTIME_DIR'];
  if (runtime && !runtime.startsWith('/run/user/')) return [join(runtime, 'roverdeck')];
  // After `su` the variable still names the other user's folder.
  return existsSync(`/run/user/${uid}`) && runtime ? usual : usual.reverse();
}

function isPrivate(folder: string): boolean {
  try {
    const stats = lstatSync(folder);
    return stats.isDirectory() && stats.uid === uid && (stats.mode & 0o077) === 0;
  } catch {
    return false;
  }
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

/** The sockets of this user's running controllers. */
export async function findControllers(): Promise<string[]> {
  const paths = folders()
    .filter(isPrivate)
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^\d+\.sock$/.test(name))
        .map((name) => join(folder, name)),
    );
  const listening = await Promise.all(paths.map(isListening));
  return paths.filter((_, index) => listening[index]);
}

/** Listens where only this user can reach. A socket elsewhere gets a link, so that `estop` finds it. */
export async function listen(
  chosen: string | undefined,
  accept: (socket: Socket) => void,
): Promise<{ path: string; close(): void }> {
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
    close() {
      server.close();
      rmSync(listed, { force: true });
    },
  };
}
