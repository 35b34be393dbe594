/** Runs roverdeck on another machine, through the system's ssh. */
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { PassThrough, type Readable, type Writable } from 'node:stream';
import { codeOf, messageOf, UsageError } from '../../base/errors.js';
import { printable } from '../../base/text.js';

const KEPT_COMPLAINT = 2000;
/** The exit codes of ssh when it got no further itself, and of a shell that found no such command. */
const SSH_FAILED = 255;
const NOT_FOUND = 127;

/** Where version managers and a user's npm put programs. A shell that ssh starts has none on its PATH. */
const USER_FOLDERS = [
  '"${NVM_DIR:-$HOME/.nvm}"/versions/node/*/bin',
  '"$HOME"/.config/nvm/versions/node/*/bin',
  '"$HOME"/.local/share/fnm/node-versions/*/installation/bin',
  '"$HOME"/.volta/bin',
  '"$HOME"/.npm-global/bin',
  '"$HOME"/.local/bin',
].join(' ');

/** Puts first the folder that has roverdeck, so that it runs on the node beside it; else any with node. */
const FIND_PROGRAM = [
  'for p in roverdeck node',
  `do command -v $p >/dev/null || for d in ${USER_FOLDERS}`,
  'do [ -x "$d/$p" ] && PATH="$d:$PATH"',
  'done',
  'done',
  'exec "$0" "$@"',
].join('; ');

export interface Host {
  readonly host: string;
  /** How to run roverdeck there, as its login shell reads it. */
  readonly remoteCommand?: string | undefined;
}

const quote = (word: string): string =>
  /^[\w./=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

export function commandLine({ remoteCommand = 'roverdeck' }: Host, args: readonly string[]): string {
  // More than a name or a path is the user's own recipe, and goes as it is.
  const plain = /^[\w./~-]+$/.test(remoteCommand);
  return [...(plain ? ['sh', '-c', quote(FIND_PROGRAM)] : []), remoteCommand, ...args.map(quote)].join(' ');
}

export function checkHost(host: string): string {
  if (/^-|[\s\p{Cc}]|^$/u.test(host))
    throw new UsageError(`--ssh takes a host, such as robot or pi@robot, got "${host}"`);
  return host;
}

/** These outrank the user's ssh config, which is written for logging in by hand. */
const OVERRIDES = [
  // An older ssh does not know all that follows.
  'IgnoreUnknown=*',
  // Each of these can keep a command from running, or cut it off from its input and output.
  'RemoteCommand=none',
  'ClearAllForwardings=yes',
  'PermitLocalCommand=no',
  'SessionType=default',
  'StdinNull=no',
  'ForkAfterAuthentication=no',
  // Ending this ssh must not end sessions that have come to share it.
  'ControlMaster=no',
  'ServerAliveInterval=5',
  // Expedited forwarding. OpenSSH ignores "lowdelay" from 10.1 on.
  'IPQoS=ef',
];

const asFlags = (options: readonly string[]): string[] => options.flatMap((option) => ['-o', option]);

export interface SshOptions {
  /** Without it, ssh fails where it would have asked for a password. */
  readonly prompts: boolean;
  /** It may use a connection that the user's config shares. */
  readonly shared: boolean;
  /** With an environment that names an askpass program, it runs away from the terminal, and gives up sooner. */
  readonly env?: NodeJS.ProcessEnv | undefined;
}

/** Whether the user's config has ssh reach this host through a shared connection. If that cannot be told, it may. */
export function sharesConnection({ host }: Host): Promise<boolean> {
  return new Promise<boolean>((resolve) => {
    execFile('ssh', ['-G', ...asFlags(OVERRIDES), '--', host], { timeout: 1000 }, (error, settings) =>
      resolve(error !== null || /^controlpath /m.test(settings)),
    );
  }).catch(() => true);
}

export class Ssh {
  readonly child: ChildProcess;
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Resolves with the exit code, or null if it has none. */
  readonly closed: Promise<number | null>;
  /** The end of what ssh and the far end have written to standard error. */
  complaint = '';
  #code: number | null = null;

  constructor(target: Host, args: readonly string[], { prompts, shared, env }: SshOptions) {
    const options = [
      ...OVERRIDES,
      ...(prompts ? [] : ['BatchMode=yes']),
      ...(shared ? [] : ['ControlPath=none']),
      ...(env ? ['ConnectTimeout=10'] : []),
    ];
    const flags = ['-T', '-x', '-C', ...asFlags(options)];
    const child: ChildProcess = spawn(
      'ssh',
      [...flags, '--', checkHost(target.host), commandLine(target, args)],
      { env, detached: env !== undefined },
    );
    this.child = child;
    // A child that could not start for lack of descriptors has no streams.
    this.stdin = (child.stdin ?? new PassThrough()).on('error', () => {});
    this.stdout = child.stdout ?? new PassThrough();
    this.stderr = child.stderr ?? new PassThrough();
    this.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.complaint = (this.complaint + text).slice(-KEPT_COMPLAINT);
    });
    child.on('error', (error) => {
      const fix = codeOf(error) === 'ENOENT' ? "install OpenSSH's client" : 'see the limits in "ulimit -a"';
      this.complaint = `cannot run ssh (${messageOf(error)}); ${fix}`;
    });
    this.closed = new Promise((resolve) => child.on('close', (code) => resolve((this.#code = code))));
  }

  /** The master of a shared connection holds the streams too, so they would outlast a kill. */
  hangUp(): void {
    if (this.child.pid !== undefined) this.child.kill();
    for (const stream of [this.stdin, this.stdout, this.stderr]) stream.destroy();
  }

  /** Once it has ended: whether roverdeck ran on the far side. */
  get reached(): boolean {
    return this.#code !== null && this.#code >= 0 && this.#code !== SSH_FAILED && this.#code !== NOT_FOUND;
  }

  /** The last line of its complaint, with the fix where one is known. */
  get lastWords(): string {
    const words = printable(withoutEscapes(this.complaint).trim().split('\n').at(-1)!.trim());
    if (this.#code !== NOT_FOUND) return words;
    const fix = 'roverdeck or node is not on its PATH: run "command -v node roverdeck" there';
    return `${words}; ${fix}, and give both paths as --remote-command "NODE ROVERDECK"`;
  }
}

/** Drops the window titles and colours that login scripts print. */
export function withoutEscapes(text: string): string {
  return text.replace(/\x1b\][^\x07\x1b\n]*(\x07|\x1b\\)?|\x1b\[[0-?]*[ -/]*[@-~]/g, '');
}

/** Passes on a stream from the first of `starts` on, and so skips whatever a login printed before it. */
export function skipNoise(starts: readonly string[], pass: (bytes: Buffer) => void): (chunk: Buffer) => void {
  const keptBytes = Math.max(...starts.map(({ length }) => length));
  let held: Buffer | undefined = Buffer.alloc(0);
  return (chunk) => {
    if (!held) return pass(chunk);
    const bytes = Buffer.concat([held, chunk]);
    const found = starts.map((start) => bytes.indexOf(start)).filter((index) => index >= 0);
    held = found.length > 0 ? undefined : bytes.subarray(-keptBytes);
    if (!held) pass(bytes.subarray(Math.min(...found)));
  };
}
