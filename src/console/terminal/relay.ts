/** Finds out whether a program between the console and the operator answers the pings. */
import { readFileSync, statSync } from 'node:fs';

export interface ProcessFacts {
  readonly env: NodeJS.ProcessEnv;
  /** Whether its standard input is the terminal that its `SSH_TTY` names. */
  readonly onSshTty: boolean;
  readonly parent: number | undefined;
  /** The leader of its session: the first process on its terminal. */
  readonly leader: number | undefined;
}

/** Gives undefined for a process that is gone or cannot be read. */
type Inspect = (pid: number | undefined) => ProcessFacts | undefined;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function environmentOf(pid: number): NodeJS.ProcessEnv {
  const entries = readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0');
  return Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2) as [string, string]));
}

/** Without /proc, as on macOS, only this process can be inspected, and its relatives are unknown. */
export const inspectProcess: Inspect = (pid) => {
  if (pid === undefined) return undefined;
  const own = pid === process.pid;
  const env = own ? process.env : attempt(() => environmentOf(pid));
  if (!env) return undefined;
  const input = own ? '/dev/fd/0' : `/proc/${pid}/fd/0`;
  const onSshTty = attempt(() => statSync(input).rdev === statSync(env['SSH_TTY'] ?? '').rdev) ?? false;
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const [, parent, , leader] =
    stat
      ?.slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number) ?? [];
  return { env, onSshTty, parent, leader };
};

/** A multiplexer that was started on the robot itself can be attached to over SSH later. */
function inMultiplexer({ TMUX, STY, ZELLIJ, TERM = '' }: NodeJS.ProcessEnv): boolean {
  return Boolean(TMUX ?? STY ?? ZELLIJ) || /^(tmux|screen)/.test(TERM);
}

function inSshLogin({ SSH_CONNECTION, SSH_CLIENT, SSH_TTY }: NodeJS.ProcessEnv): boolean {
  return Boolean(SSH_CONNECTION ?? SSH_CLIENT ?? SSH_TTY);
}

/** The process, and under sudo its ancestors up to the first that is outside it. */
function throughSudo(facts: ProcessFacts, inspect: Inspect): ProcessFacts[] {
  const parent = facts.env['SUDO_USER'] === undefined ? undefined : inspect(facts.parent);
  return [facts, ...(parent ? throughSudo(parent, inspect) : [])];
}

/**
 * In an SSH login, pings reach the operator only from the terminal that sshd made. Any other terminal
 * belongs to a program on this computer, such as zellij, vim, or an xterm shown through `ssh -X`.
 */
export function isRelayed(inspect: Inspect = inspectProcess): boolean {
  const lineage = throughSudo(inspect(process.pid)!, inspect);
  // sudo drops the login's variables and passes the terminal's bytes through, so its caller is judged.
  const { env, onSshTty, leader } = lineage.at(-1)!;
  if (lineage.some((facts) => inMultiplexer(facts.env))) return true;
  if (!inSshLogin(env)) return false;
  // Under sudo, a second session is a terminal that some program has made there.
  if (new Set(lineage.slice(0, -1).map((facts) => facts.leader)).size > 1) return true;
  // A program that outlives its login can be given that login's terminal number for a window of its own.
  const maker = inspect(inspect(leader)?.parent);
  return !onSshTty || maker?.env['SSH_TTY'] === env['SSH_TTY'];
}
