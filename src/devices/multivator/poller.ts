import { indexes } from '../../base/range.js';
import { now } from '../../base/time.js';
import { SETTING_NAMES } from './board-settings.js';
import { line, read, SPRAYERS, TILLERS } from './protocol.js';
import { ask } from './queries.js';
import type { Telemetry } from './schema.js';
import { Refused, type Session } from './session.js';
import type { SettingName } from './types.js';

const ROUND_EVERY_MS = 200;

/** A board that answers a whole round this quickly keeps no command waiting behind one. */
const QUICK_ROUND_MS = 20;
const PARTS = [
  ...indexes(SPRAYERS).map(line.getSprayer),
  ...indexes(TILLERS).map(line.getTiller),
  'GetState Hitch',
];

/**
 * Reads the board's state round after round, one query at a time, so that a command never waits long.
 * While it is quick and nothing of ours is going, a round goes in one write, which costs far less.
 */
export class Poller {
  state: Telemetry['state'] = null;
  stateAt = 0;
  /** When the round that gave `state` began. The state may not reflect a command sent after that. */
  askedAt = -Infinity;
  readonly settings: Telemetry['settings'] = Object.fromEntries(SETTING_NAMES.map((name) => [name, null]));
  readonly #session: Session;
  #timer: NodeJS.Timeout | undefined;
  /** Names the current run, so that a round left over from a lost connection ends by itself. */
  #run: symbol | undefined;

  #quick = false;

  constructor(
    session: Session,
    private readonly atRest: () => boolean,
  ) {
    this.#session = session;
  }

  start(): void {
    this.stop();
    this.#run = Symbol();
    this.state = null;
    this.#quick = false;
    void this.#round(this.#run, 0);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#run = undefined;
  }

  async #round(run: symbol, count: number): Promise<void> {
    const startedAt = now();
    const session = this.#session;
    const together = this.#quick && this.atRest();
    this.#quick = false;
    try {
      // All settings on connecting, then one a round, since another client can change them.
      const names = count === 0 ? SETTING_NAMES : [SETTING_NAMES[count % SETTING_NAMES.length]!];
      for (const name of names) await this.#readSetting(name);
      // A stray line shifts every later reply, until one fails to parse. So only a whole round is kept.
      const [mode, ...parts] = await (together
        ? session.askTogether(['GetState Mode', ...PARTS])
        : this.#askInTurn());
      this.state = {
        mode: read.mode(mode!)!,
        sprayers: parts.slice(0, SPRAYERS).map((reply) => read.sprayer(reply)!),
        tillers: parts.slice(SPRAYERS, -1).map((reply) => read.lift(reply)!),
        hitch: read.lift(parts.at(-1)!)!,
      };
      this.#quick = now() - startedAt <= QUICK_ROUND_MS;
      this.stateAt = now();
      this.askedAt = startedAt;
    } catch {
      // The session has counted a bad reply or reported the loss. The state shows its age.
    }
    if (run !== this.#run) return;
    const restMs = Math.max(20, startedAt + ROUND_EVERY_MS - now());
    this.#timer = setTimeout(() => void this.#round(run, count + 1), restMs);
  }

  async #askInTurn(): Promise<string[]> {
    const replies = [await this.#session.request('GetState Mode')];
    if (this.state) this.state = { ...this.state, mode: read.mode(replies[0]!)! };
    for (const query of PARTS) replies.push(await this.#session.request(query));
    return replies;
  }

  async #readSetting(name: SettingName): Promise<void> {
    this.settings[name] = await ask.setting(this.#session, name).catch((error: unknown) => {
      if (error instanceof Refused) return null;
      throw error;
    });
  }
}
