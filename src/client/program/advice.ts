/** Tells whoever runs a program what went wrong and the likely fix, since many programs read no replies. */
import { now } from '../../base/time.js';
import type { Refusal, Revocation } from '../../safety/causes.js';
import type { Reply } from '../client.js';
import { revocationText } from '../wording.js';
import { Repeats } from './repeats.js';

const FLUSH = 'flush after each line (in Python, print(line, flush=True) or python3 -u)';
const QUIET_MS = 3000;
/** This many motion lines at once, after a silence, were held back in the program's buffer. */
const BURST_LINES = 3;

interface Circumstances {
  /** `pipe` was given --arm. */
  readonly arm: boolean;
  readonly timeoutMs: () => number;
}

export class Advice {
  readonly #repeats = new Repeats();
  readonly #given = new Set<string>();
  #heardAt = now();
  #heard = false;

  constructor(
    private readonly say: (line: string) => void,
    private readonly circumstances: Circumstances,
  ) {}

  refused({ text, refusal }: Reply): void {
    const fix = refusal && this.#fixFor(refusal);
    this.#tell(`refused: ${text}${fix ? `; ${fix}` : ''}`);
  }

  /** An e-stop was obeyed in spite of its form. */
  criticised(text: string): void {
    this.#tell(text);
  }

  stopped(why: Revocation, by?: string): void {
    const fix = {
      silent: `write at least every ${this.circumstances.timeoutMs()} ms and ${FLUSH}, or raise timeout_ms under [program]`,
      unfocused: 'to let it go on, set keep_going_unfocused = true under [program]',
    }[why as string];
    this.#tell(`stopped: ${revocationText(why, by)}${fix ? `; ${fix}` : ''}`);
  }

  /** Lines have come together, of which `motions` ask for motion. */
  heard(motions: number): void {
    if (motions >= BURST_LINES && now() - this.#heardAt >= this.circumstances.timeoutMs())
      this.#once('burst', `${motions} motion lines came at once, and only the last one counts; ${FLUSH}`);
    this.#heardAt = now();
    this.#heard = true;
  }

  /** Looks for what is wrong although nothing was refused. */
  review(feed: { allowed: boolean; awaitsAnswer: boolean }, unread: boolean): void {
    const quiet = now() - this.#heardAt >= QUIET_MS;
    if (quiet && feed.awaitsAnswer)
      this.#once('answer', `--lockstep waits for an answer to each status, if only {}; ${FLUSH}`);
    else if (quiet && feed.allowed && !this.#heard)
      this.#once('quiet', `no line has come yet; if the program has written any, ${FLUSH}`);
    if (unread)
      this.#once('unread', 'status lines are growing old unread; use --lockstep, or send them to /dev/null');
  }

  /** Tells of the repeats that were held back. */
  sumUp(): void {
    for (const line of this.#repeats.rest()) this.say(line);
  }

  #fixFor(refusal: Refusal): string | undefined {
    const { arm } = this.circumstances;
    const again = '--arm arms only once, so start pipe again';
    const fixes: Partial<Record<Refusal, string>> = {
      'not-armed': arm ? again : 'press r and then i at the console, or give pipe --arm',
      'not-allowed': arm ? again : 'press i at the console',
      latched: 'clear it at a console',
      'not-ready': 'see "roverdeck status"',
      late: `wait for the first status line before driving, and ${FLUSH}`,
    };
    return fixes[refusal];
  }

  #tell(text: string): void {
    const line = this.#repeats.add(text, now());
    if (line) this.say(line);
  }

  #once(topic: string, text: string): void {
    if (!this.#given.has(topic)) this.say(text);
    this.#given.add(topic);
  }
}
