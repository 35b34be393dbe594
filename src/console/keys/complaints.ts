import { now } from '../../base/time.js';
import type { Reply } from '../../client/client.js';
import { REFUSAL_TEXT } from '../../client/wording.js';
import type { Bindings } from '../../config/bind-keys.js';
import { type Obstacle, whyNoMotion } from '../../config/key-table.js';
import type { Refusal } from '../../safety/causes.js';
import type { JudgedKey } from '../../safety/hand.js';
import { type Objection, objection, type KeyRisk } from '../../safety/key-risk.js';
import type { Requests } from './requests.js';
import type { Workspace } from './workspace.js';

/** How long a reason that still applies is shown. The operator may be watching the machine. */
const HOLDING_MS = 15_000;
/** How long a one-off message is shown. */
const PASSING_MS = 4000;

export function objectionText(why: Objection, key: string): string | undefined {
  return {
    late: `${key} was held up by the link; press it again`,
    bunch: 'keys that arrive together may be old; press one at a time',
    slow: 'the round trip is too long to move anything; see drive.max_round_trip_ms',
    'maybe-repeat': `${key} may still be down; wait a moment and press it again`,
    // These need no message, or have a notice of their own.
    repeat: undefined,
    wheel: undefined,
    outage: undefined,
    ignored: undefined,
  }[why];
}

/** The message that says why the last key did nothing, and which key fixes that. */
export class Complaints {
  #latest: { readonly why: () => Obstacle | undefined; readonly untilMs: number } | undefined;

  constructor(
    private readonly bindings: Bindings,
    private readonly requests: Requests,
    private readonly workspace: Workspace,
  ) {}

  get text(): string | undefined {
    const obstacle = this.#latest && now() < this.#latest.untilMs ? this.#latest.why() : undefined;
    if (!obstacle) return void this.clear();
    return this.sentence(obstacle);
  }

  /** What is in the way, and the key that helps. */
  sentence(obstacle: Obstacle): string {
    const whole = this.#worded(obstacle);
    return whole.charAt(0).toUpperCase() + whole.slice(1);
  }

  /** An action's first key, or the way to give it one. */
  keyFor(name: string): string {
    return (
      this.bindings.all.find((binding) => binding.name === name)?.keys[0] ??
      `the key that you set as keys.${name}`
    );
  }

  clear(): void {
    this.#latest = undefined;
  }

  say(text: string): void {
    this.#latest = { why: () => ({ text }), untilMs: now() + PASSING_MS };
  }

  /** Whether something is in the way. If so, it is shown until `why` finds nothing. */
  blocks(why: () => Obstacle | undefined): boolean {
    if (!why()) return false;
    this.#latest = { why, untilMs: now() + HOLDING_MS };
    return true;
  }

  /** Whether the key is too doubtful for what it would do. If so, the operator is told why. */
  objects(key: JudgedKey, risk: KeyRisk): boolean {
    const why = objection(key, risk);
    if (why) this.doubt(why, `the ${key.name} key`);
    return why !== undefined;
  }

  doubt(why: Objection, key: string): void {
    const text = objectionText(why, key);
    if (text) this.say(text);
  }

  /** The controller has turned a request down. */
  refused({ refusal, text }: Reply): void {
    const { requests } = this;
    const gate = (): Obstacle | undefined => whyNoMotion(requests.situation);
    const unready = (): Obstacle | undefined => {
      const id = [requests.vehicle, this.workspace.focus].filter(Boolean).find((each) => {
        const { link, stop } = requests.device(each);
        return link !== 'live' || stop?.delivery === 'undelivered';
      });
      if (id === undefined) return undefined;
      const text = REFUSAL_TEXT['not-ready'];
      return id === this.workspace.focus
        ? { text: `${text}; its panel says why` }
        : { text, fix: `focus_${id}`, to: 'see why' };
    };
    const lasting: Partial<Record<Refusal, typeof gate>> = {
      'not-armed': gate,
      latched: gate,
      observing: gate,
      'not-ready': unready,
    };
    const why = refusal && lasting[refusal];
    if (!why || !this.blocks(why)) this.say(refusal ? this.#worded({ refusal }) : text);
  }

  #worded(obstacle: Obstacle): string {
    if ('text' in obstacle)
      return obstacle.fix
        ? `${obstacle.text}; press ${this.keyFor(obstacle.fix)} to ${obstacle.to}`
        : obstacle.text;
    const fixes: Partial<Record<Refusal, string>> = {
      'not-armed': `press ${this.keyFor('arm')} to arm`,
      latched: `press ${this.keyFor('arm')} then y to clear it`,
      observing: `press ${this.keyFor('take_control')} to take control`,
      late: 'press the key again',
      'not-driven': `press ${this.keyFor(`focus_${this.requests.vehicle}`)} to choose it`,
    };
    return [REFUSAL_TEXT[obstacle.refusal], fixes[obstacle.refusal]].filter(Boolean).join('; ');
  }
}
