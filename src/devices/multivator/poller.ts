import { indexes } from '../../base/range.js';
import { now } from '../../base/time.js';
import { SETTING_NAMES } from './board-settings.js';
import { SPRAYERS, TILLERS } from './protocol.js';
import { ask } from './queries.js';
import type { Telemetry } from './schema.js';
import { Refused, type Session } from './session.js';
import type { SettingName } from './types.js';

const ROUND_EVERY_MS = 200;

async function inTurn<T>(count: number, query: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (const index of indexes(count)) results.push(await query(index));
  return results;
}

/** Reads the board's state round after round, one query at a time, so that a command never waits long. */
export class Poller {
  state: Telemetry['state'] = null;
  stateAt = 0;
  /** When the round that gave `state` began. It knows nothing of a later command. */
  askedAt = -Infinity;
  readonly settings: Telemetry['settings'] = Object.fromEntries(SETTING_NAMES.map((name) => [name, null]));
  readonly #session: Session;
  #timer: NodeJS.Timeout | undefined;
  /** Names the current run, so that a round left over from a lost connection ends by itself. */
  #run: symbol | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  start(): void {
    this.stop();
    this.#run = Symbol();
    this.state = null;
    void this.#round(this.#run, 0);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#run = undefined;
  }

  async #round(run: symbol, count: number): Promise<void> {
    const startedAt = now();
    const session = this.#session;
    try {
      // All settings on connecting, then one a round, since another client can change them.
      const names = count === 0 ? SETTING_NAMES : [SETTING_NAMES[count % SETTING_NAMES.length]!];
      for (const name of names) await this.#readSetting(name);
      // A stray line shifts every later reply, which breaks a shape somewhere: keep whole rounds only.
      const mode = await ask.mode(session);
      if (this.state) this.state = { ...this.state, mode };
      const sprayers = await inTurn(SPRAYERS, (id) => ask.sprayer(session, id));
      const tillers = await inTurn(TILLERS, (id) => ask.tiller(session, id));
      this.state = { mode: this.state?.mode ?? mode, sprayers, tillers, hitch: await ask.hitch(session) };
      this.stateAt = now();
      this.askedAt = startedAt;
    } catch {
      // The session has counted a bad reply or reported the loss. The state shows its age.
    }
    if (run !== this.#run) return;
    const restMs = Math.max(20, startedAt + ROUND_EVERY_MS - now());
    this.#timer = setTimeout(() => void this.#round(run, count + 1), restMs);
  }

  async #readSetting(name: SettingName): Promise<void> {
    this.settings[name] = await ask.setting(this.#session, name).catch((error: unknown) => {
      if (error instanceof Refused) return null;
      throw error;
    });
  }
}
