/** Runs a command that needs no input on another machine, in spite of a dead shared connection or few descriptors. */
import { closeSync, openSync } from 'node:fs';
import { sleep, within } from '../../base/time.js';
import { type Host, sharesConnection, Ssh, type SshOptions } from './ssh.js';

/** A shared connection that has brought nothing by now may be dead. */
const SHARED_WAIT_MS = 1000;
/** Eight to start ssh, and more for the rest of this process, which may be stopping its own controllers. */
const NEEDED_DESCRIPTORS = 16;
const RETRY_MS = 20;

let running = 0;

/** Asked ahead, since a spawn that fails for lack of descriptors can leave some open. */
function hasFreeDescriptors(count: number): boolean {
  const held: number[] = [];
  try {
    while (held.length < count) held.push(openSync('/dev/null', 'r'));
    return true;
  } catch {
    return false;
  } finally {
    held.forEach((fd) => closeSync(fd));
  }
}

/** When descriptors or processes run out, it waits for an earlier ssh to end. */
async function start(target: Host, args: readonly string[], options: SshOptions): Promise<Ssh> {
  for (;;) {
    const alone = running === 0;
    const ssh = alone || hasFreeDescriptors(NEEDED_DESCRIPTORS) ? new Ssh(target, args, options) : undefined;
    if (ssh && (alone || ssh.child.pid !== undefined)) {
      running++;
      void ssh.closed.then(() => running--);
      return ssh;
    }
    await sleep(RETRY_MS);
  }
}

export interface RemoteRun {
  /** The ssh that got through, or else the last that failed. */
  readonly chosen: Promise<Ssh>;
  hangUp(): void;
}

/**
 * Resolves once ssh has started. The user's shared connection (ControlMaster) is tried first, since it needs no
 * login. If that fails or stays silent, a new connection races it.
 */
export async function runRemotely(
  target: Host,
  args: readonly string[],
  prompts: boolean,
  read: (chunk: Buffer) => void,
): Promise<RemoteRun> {
  const tries: Ssh[] = [];
  let winner: Ssh | undefined;
  let announce!: (ssh: Ssh) => void;
  const chosen = new Promise<Ssh>((resolve) => (announce = resolve));
  const choose = (ssh: Ssh): void => {
    announce((winner ??= ssh));
    for (const other of tries) if (other !== winner) other.hangUp();
  };
  const follow = async (ssh: Ssh): Promise<void> => {
    tries.push(ssh);
    if (winner) return ssh.hangUp();
    ssh.stdin.end();
    ssh.stdout.on('data', (chunk: Buffer) => {
      choose(ssh);
      if (winner === ssh) read(chunk);
    });
    await ssh.closed;
    if (ssh.reached) choose(ssh);
  };

  const first = follow(await start(target, args, { prompts, shared: true }));
  void within(SHARED_WAIT_MS, first).then(async () => {
    if (!winner && (await sharesConnection(target)) && !winner)
      await follow(await start(target, args, { prompts, shared: false }));
    await first;
    choose(tries.at(-1)!);
  });
  return {
    chosen,
    hangUp() {
      choose(tries.at(-1)!);
      winner!.hangUp();
    },
  };
}
