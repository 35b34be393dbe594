/** `estop` and `status` on another machine. They run there as a user would run them, so any release answers. */
import { LineSplitter } from '../../base/lines.js';
import { printable } from '../../base/text.js';
import { within } from '../../base/time.js';
import { MAX_NOTICE_BYTES } from '../protocol/messages.js';
import { type Snapshot, snapshot } from '../protocol/snapshot.js';
import { type RemoteRun, runRemotely } from './run-remotely.js';
import { type Host, skipNoise, type Ssh, withoutEscapes } from './ssh.js';

const ANSWER_TIMEOUT_S = 10;
const TYPING_TIMEOUT_S = 60;
const KEPT_OUTPUT = 8000;
/** How each block of what `estop` prints begins. */
const ESTOP_HEADINGS = ['Controller ', 'Without a controller'];

export interface HostOutcome {
  readonly ok: boolean;
  readonly reached: boolean;
  readonly text: string;
}

const oneLine = (text: string): string =>
  withoutEscapes(text)
    .split('\n')
    .map((line) => printable(line.trim().replace(/^roverdeck: /, '')))
    .filter(Boolean)
    .join('; ')
    .replaceAll(':; ', ': ');

/** Waits for ssh to end, or for `answered`. A host that does neither in time is hung up on. */
async function silence(
  run: RemoteRun,
  prompts: boolean,
  answered?: Promise<unknown>,
): Promise<HostOutcome | undefined> {
  const timeoutS = prompts ? TYPING_TIMEOUT_S : ANSWER_TIMEOUT_S;
  const closed = run.chosen.then((ssh) => ssh.closed);
  const waited = Promise.race([closed, answered ?? closed]).then(() => true);
  if (await within(timeoutS * 1000, waited)) return undefined;
  run.hangUp();
  return { ok: false, reached: false, text: `NOT REACHED: no answer in ${timeoutS} s` };
}

function unreached(ssh: Ssh): HostOutcome {
  return { ok: false, reached: false, text: `NOT REACHED: ${ssh.lastWords || 'ssh failed'}` };
}

export async function estopHost(target: Host, prompts: boolean): Promise<HostOutcome> {
  let output = '';
  const read = skipNoise(
    ESTOP_HEADINGS,
    (bytes) => (output = (output + String(bytes)).slice(0, KEPT_OUTPUT)),
  );
  const run = await runRemotely(target, ['estop'], prompts, read);
  const silent = await silence(run, prompts);
  const ssh = await run.chosen;
  if (silent ?? !ssh.reached) return silent ?? unreached(ssh);
  // A forced command, or a login script that exits, gives 0 too.
  if ((await ssh.closed) === 0 && output !== '') return { ok: true, reached: true, text: oneLine(output) };
  const why = oneLine(`${output}\n${ssh.lastWords}`) || 'roverdeck did not run there; try the login by hand';
  return { ok: false, reached: true, text: `NOT CONFIRMED: ${why}` };
}

function parsed(line: Buffer | null): { raw: object; state: Snapshot } | undefined {
  try {
    const raw = JSON.parse(String(line)) as object;
    // This throws for a value that is nested too deeply to be printed.
    JSON.stringify(raw);
    return { raw, state: snapshot.parse(raw) };
  } catch {
    return undefined;
  }
}

/** Passes on each state of a host, with the object as it came. Resolves with a fault, if it ends in one. */
export async function statusOfHost(
  target: Host,
  { prompts, watch, signal }: { prompts: boolean; watch: boolean; signal: AbortSignal },
  handle: (state: Snapshot, raw: object) => void,
): Promise<HostOutcome | undefined> {
  const lines = new LineSplitter(MAX_NOTICE_BYTES);
  let heard = false;
  let answer!: () => void;
  const answered = new Promise<void>((resolve) => (answer = resolve));
  const read = skipNoise(['{"version":'], (bytes) => {
    for (const { state, raw } of lines.push(bytes).flatMap((line) => parsed(line) ?? [])) {
      heard = true;
      handle(state, raw);
      answer();
    }
  });
  const run = await runRemotely(target, ['status', '--json', ...(watch ? ['--watch'] : [])], prompts, read);
  if (signal.aborted) run.hangUp();
  signal.addEventListener('abort', () => run.hangUp());
  const silent = await silence(run, prompts, answered);
  if (silent) return silent;
  if (heard && !watch) return void run.hangUp();
  const ssh = await run.chosen;
  const code = await ssh.closed;
  if (heard && (code === 0 || signal.aborted)) return undefined;
  if (!ssh.reached) return unreached(ssh);
  return { ok: false, reached: true, text: oneLine(ssh.complaint) || 'its answer cannot be read' };
}
