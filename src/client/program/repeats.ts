/** Decides which of a program's troubles are worth a line, when it may repeat one a thousand times a second. */
const AGAIN_AFTER_MS = 30_000;
/** More kinds than this share one count. */
const MAX_KINDS = 12;

interface Kind {
  text: string;
  untold: number;
  toldAtMs: number;
}

/** Texts that differ only in a number or a quoted word are one kind. */
const kindOf = (text: string): string => text.replace(/"[^"]*"|-?\d[\d.e+-]*/g, '');
const withCount = ({ text, untold }: Kind): string => (untold > 1 ? `${text} (${untold} more times)` : text);

export class Repeats {
  readonly #kinds = new Map<string, Kind>();

  /** The line to show: at once for a new kind, and after that every 30 s with a count. */
  add(text: string, nowMs: number): string | undefined {
    const name = this.#kinds.has(kindOf(text)) || this.#kinds.size < MAX_KINDS ? kindOf(text) : '';
    const kind = this.#kinds.get(name) ?? { text, untold: 0, toldAtMs: -Infinity };
    this.#kinds.set(name, Object.assign(kind, { text, untold: kind.untold + 1 }));
    if (nowMs - kind.toldAtMs < AGAIN_AFTER_MS) return undefined;
    const line = withCount(kind);
    Object.assign(kind, { untold: 0, toldAtMs: nowMs });
    return line;
  }

  /** A line for each kind that has come again since it was last shown. */
  rest(): string[] {
    return [...this.#kinds.values()].filter(({ untold }) => untold > 0).map(withCount);
  }
}
