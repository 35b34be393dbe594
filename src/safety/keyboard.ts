export interface Key {
  readonly type: 'key';
  /** As the key table names it: a lower-case character, `up`, `enter`, `ctrl+c`. */
  readonly name: string;
  /** The character on the key in the operator's own layout. */
  readonly typed: string;
  /** Set if `typed` was typed as a capital letter. */
  readonly capital?: true;
  /** The same for a key's press and its release, whatever the modifiers do meanwhile. */
  readonly id: string;
  readonly phase: 'press' | 'repeat' | 'release';
  /** A terminal that reports releases sends every key as `csi`. It uses `ss3` only for its wheel. */
  readonly form: 'byte' | 'ss3' | 'csi';
}

/** Whether a key event is the keyboard repeating. Without releases, a quick second tap looks the same. */
export type Again = 'no' | 'maybe' | 'yes';

export interface KeyTimes {
  readonly first_press_ms: number;
  readonly repeat_min_ms: number;
  readonly repeat_max_ms: number;
}

/** Events closer than this arrived in one packet, and say nothing about the keyboard's rate. */
export const PACKET_MS = 5;
/** Nobody taps a key this fast. */
const FASTEST_TAPS_MS = 90;
/** A key that was down before focus returned repeats within this time. */
const REFOCUS_MS = 120;
const KEPT_KEYS = 32;

interface Down {
  atMs: number;
  repeated: boolean;
  /** Another key has gone down since, which ends its repeats. */
  interrupted: boolean;
  /** It was down when focus left, and its repeats go elsewhere. */
  away: boolean;
}

/** Tells fresh presses from repeats, even where the terminal marks them wrongly or not at all. Pure. */
export class Keyboard {
  releasesSeen = false;
  readonly #down = new Map<string, Down>();
  #marksRepeats = false;
  #focusedAtMs = -Infinity;

  /** `jitterMs` gives how much later than `repeat_max_ms` the link may deliver a repeat. */
  constructor(
    private readonly times: KeyTimes,
    private readonly jitterMs: () => number,
  ) {}

  press(key: Key, nowMs: number): Again {
    if (key.form === 'byte') this.releasesSeen = this.#marksRepeats = false;
    this.#marksRepeats ||= key.phase === 'repeat';
    const again = this.#judge(key, nowMs);
    this.#down.delete(key.id);
    for (const other of this.#down.values()) other.interrupted = true;
    this.#down.set(key.id, { atMs: nowMs, repeated: again !== 'no', interrupted: false, away: false });
    if (this.#down.size > KEPT_KEYS) this.#down.delete(this.#down.keys().next().value!);
    return again;
  }

  /** Returns whether that key was known to be down. */
  release({ id }: Key): boolean {
    this.releasesSeen = true;
    return this.#down.delete(id);
  }

  /** Call when the newest key starts motion. The next press of any earlier key then counts as fresh. */
  supersede(): void {
    for (const down of this.#down.values()) down.repeated &&= !down.interrupted;
  }

  blur(nowMs: number): void {
    for (const down of this.#down.values()) down.away = this.#mayRepeat(down, nowMs);
  }

  /** Some systems start the repeat delay afresh for a key that is still down. */
  focus(nowMs: number): void {
    this.#focusedAtMs = nowMs;
    for (const down of this.#down.values())
      if (down.away) Object.assign(down, { atMs: nowMs, repeated: false, away: false });
  }

  #judge({ id, phase }: Key, nowMs: number): Again {
    if (phase === 'repeat') return 'yes';
    const down = this.#down.get(id);
    // kitty forgets its keys when focus leaves, and so marks the first repeat afterwards as a press.
    const refocusMs = down?.atMs === this.#focusedAtMs ? this.times.first_press_ms : REFOCUS_MS;
    const unproven = nowMs - this.#focusedAtMs < refocusMs ? 'maybe' : 'no';
    if (this.#marksRepeats) return unproven;
    // WezTerm reports releases, but sends repeats as presses.
    if (down && this.releasesSeen && !down.interrupted) return 'yes';
    if (!down || !this.#mayRepeat(down, nowMs)) return unproven;
    const gapMs = nowMs - down.atMs;
    return down.repeated && gapMs >= PACKET_MS && gapMs <= FASTEST_TAPS_MS ? 'yes' : 'maybe';
  }

  #mayRepeat({ atMs, repeated, interrupted, away }: Down, nowMs: number): boolean {
    if (interrupted && !repeated) return false;
    return (
      (away && !interrupted) ||
      nowMs - atMs < (repeated ? this.times.repeat_max_ms + this.jitterMs() : this.times.first_press_ms)
    );
  }
}
