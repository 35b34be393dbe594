/** Finds an e-stop in input that is not valid. Whatever is plainly trying to say e-stop is one. */
import { LineSplitter } from '../../base/lines.js';
import { printable } from '../../base/text.js';

const MAX_CAUSE = 200;
/** How much earlier text is searched again with each new piece. */
const KEPT_CHARACTERS = 512;
/** A line end that has not come by now may never come. */
const UNENDED_MS = 20;

const WORD = String.raw`(?<![\w-])(?:e|emergency)[-_ ]?stop(?![\w-])`;
/** Such as `"estop": "lidar lost"`, `'e_stop': True` or `estop=1`. */
const AS_KEY = new RegExp(String.raw`${WORD}['"]?\s*[:=]\s*(?:"([^"\n]*)|'([^'\n]*)|([\w.]+|\S))`, 'gi');
const NO = ['false', 'null', 'none', 'nil', 'no', 'off', '0', '0.0', 'np.false_'];
const LEAD_IN = String.raw`(?:^|[\n;])\s?['"]?|[[{(]\s?['"]|\b(?:type|command|cmd|action|event)['"]?\s?[:=]\s?['"]?`;
/** What follows must show that the word is no key, whose value might be false. */
const NO_VALUE = String.raw`(?=['"] ?[^ :=]| ?[^ :='"]|:\n)`;
/** Such as `estop`, `["estop"]`, `"type": "estop"` or `KeepAlive; estop`. */
const AS_ORDER = new RegExp(`(?:${LEAD_IN})${WORD}${NO_VALUE}`, 'i');

const CALM =
  'ok|clear|cleared|released|reset|inactive|disengaged|disabled|enabled|ready|started|running|false|off|' +
  'not(?: (?:pressed|active|set|engaged|triggered))?';
const SUBJECT = '(?: (?:button|switch|monitor|watchdog|handler|state|status))?';
/** A whole phrase that says all is well, such as `e-stop monitor started`. `estop: path not clear` is not one. */
const ALL_IS_WELL = new RegExp(
  String.raw`${WORD}${SUBJECT}(?: ?[:=] ?| (?:is |was )?)(?:${CALM})\.? ?(?=[\n,'"}]|$)`,
  'gi',
);
/** A status line that its program prints again. It may quote the cause of an earlier e-stop. */
const ECHO = /^\{['"]type['"]: ?['"]status['"], ?['"]version['"].*/gm;

export interface Estop {
  readonly cause: string;
  readonly id: string | number | null;
}

/** Undoes UTF-16, a second JSON encoding and any indentation. */
function plain(text: string): string {
  return text
    .replace(/[\0\ufeff\ufffd]|\\(?=[\\'"])/g, '')
    .replace(/\s+/g, (gap) => (/[\r\n]/.test(gap) ? '\n' : ' '));
}

/** `raw` may break off anywhere. Text that is complete ends in a line end. */
export function estopIn(raw: string): Estop | undefined {
  const text = plain(raw).replace(ECHO, '').replace(ALL_IS_WELL, '');
  const key = [...text.matchAll(AS_KEY)].find(({ 0: whole, 3: word, index }) => {
    const cutShort = index + whole.length === text.length;
    const value = word?.toLowerCase();
    return !value || !NO.some((no) => (cutShort ? no.startsWith(value) : no === value));
  });
  if (!key && !AS_ORDER.test(text)) return undefined;
  const cause = key?.[1] ?? key?.[2] ?? /\b(?:cause|reason)['"]\s?:\s?['"]([^'"\n]*)/.exec(text)?.[1];
  const [, number, name] = /['"]id['"]\s?:\s?(?:(-?\d+)\s?[,}]|['"]([^'"]*)['"])/.exec(text) ?? [];
  return { cause: printable(cause || 'e-stop', MAX_CAUSE), id: number ? Number(number) : (name ?? null) };
}

export interface InputLine {
  /** Null for a line over the limit, and for one that has not ended. */
  readonly bytes: Buffer | null;
  /** The e-stop that it seems to hold, for a reader that finds it not valid. */
  readonly estop?: Estop | undefined;
  readonly unended?: boolean;
}

/** Cuts input into lines, and finds an e-stop even in one that is too long, spread over several or not ended. */
export class EstopAwareLines {
  readonly #lines: LineSplitter;
  #text = '';
  #estop: Estop | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    maxBytes: number,
    private readonly handle: (lines: InputLine[]) => void,
  ) {
    this.#lines = new LineSplitter(maxBytes);
  }

  push(chunk: Buffer): void {
    const lines: InputLine[] = [];
    for (let start = 0, end; start < chunk.length; start = end) {
      end = chunk.indexOf(0x0a, start) + 1 || chunk.length;
      const piece = chunk.subarray(start, end);
      const [bytes] = this.#lines.push(piece);
      this.#search(String(piece));
      const ends = bytes !== undefined || piece.at(-1) === 0x0a;
      if (ends && this.#estop) lines.push({ bytes: bytes ?? null, estop: this.#take() });
      else if (bytes !== undefined) lines.push({ bytes });
    }
    if (this.#estop)
      this.#timer ??= setTimeout(
        () => this.handle([{ bytes: null, estop: this.#take(), unended: true }]),
        UNENDED_MS,
      );
    if (lines.length > 0) this.handle(lines);
  }

  #search(piece: string): void {
    const text = this.#text + piece;
    if (/s\0?t\0?o\0?p/i.test(text)) this.#estop = estopIn(text) ?? this.#estop;
    if (text.endsWith('}\n')) return void (this.#text = '');
    const kept = plain(text);
    // The letter keeps a cut from passing for the start of a word.
    this.#text = kept.length > KEPT_CHARACTERS ? `x${kept.slice(-KEPT_CHARACTERS)}` : kept;
  }

  #take(): Estop | undefined {
    const estop = this.#estop;
    clearTimeout(this.#timer);
    this.#estop = this.#timer = undefined;
    this.#text = '';
    return estop;
  }
}
