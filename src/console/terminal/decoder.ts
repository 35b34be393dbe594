/** Turns a terminal's bytes into keys and reports, in the legacy encodings and the kitty protocol. */
import { StringDecoder } from 'node:string_decoder';

export interface Key {
  readonly type: 'key';
  /** As the key table names it: a lower-case character, `up`, `enter`, `ctrl+c`. Letters go by position. */
  readonly name: string;
  /** The character on the key in the operator's own layout. */
  readonly typed: string;
  /** The same for a key's press and its release, whatever the modifiers do meanwhile. */
  readonly id: string;
  readonly phase: 'press' | 'repeat' | 'release';
  /** It came as a bare byte, which a terminal that reports releases never sends. */
  readonly bare: boolean;
}

export type Input = Key | { readonly type: 'answer' | 'blur' | 'paste' | 'kitty' };

/** Whether this is the named key going down or repeating. */
export function isPress(input: Input, name: string): boolean {
  return input.type === 'key' && input.name === name && input.phase !== 'release';
}

/** An Esc with nothing after it for this long is the key, not the start of a sequence. */
export const ESC_TIMEOUT_MS = 50;
/** A paste whose end has not come after this much quiet is taken to be over. */
const PASTE_TIMEOUT_MS = 1000;
const MAX_SEQUENCE = 64;

const ARROWS: Record<string, string> = { A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end' };
const NAMES: Record<number, string> = {
  0: 'space',
  3: 'ctrl+c',
  8: 'backspace',
  9: 'tab',
  10: 'enter',
  13: 'enter',
  26: 'ctrl+z',
  27: 'esc',
  32: 'space',
  127: 'backspace',
  // Input methods and layouts that give another kind of space.
  0xa0: 'space',
  0x3000: 'space',
  // The kitty protocol's keypad.
  ...Object.fromEntries(
    [...'0123456789./*-+', 'enter', '=', ',', 'left', 'right', 'up', 'down'].map((name, index) => [
      57399 + index,
      name,
    ]),
  ),
};
const TOKEN = new RegExp(
  [
    /(\x1b(?:\[\[|\[[\x21-\x3f]*|O)?$)/, // unfinished
    /\x1b\[\[[A-E]/, // F1 to F5 on the Linux console
    /\x1b\[([\x21-\x3f]*)([\x40-\x7e])/, // a CSI sequence
    /\x1bO([A-Za-z])/, // application mode
    /\x1b\[[\x21-\x3f]*/, // broken off, perhaps by a Space
    /([^])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);
const CTRL = 4;
const ALT_AND_OTHERS = 2 | 8 | 16 | 32;

function nameOf(code: number): string {
  const isCharacter = code > 32 && code <= 0x10ffff && !(code >= 0xe000 && code <= 0xf8ff);
  return NAMES[code] ?? (isCharacter ? String.fromCodePoint(code).toLowerCase() : '');
}

function plain(name: string, bare: boolean): Key {
  return { type: 'key', name, typed: name, id: name, phase: 'press', bare };
}

function reported(codes: (number | undefined)[], modifiers: string, arrow?: string): Key | undefined {
  const [code = 0, shifted, base = code] = codes;
  const [bits = 1, event] = modifiers.split(':').map((part) => Number(part || 1));
  const id = arrow ?? nameOf(base);
  const typed = arrow ?? nameOf((bits - 1) & 1 ? (shifted ?? code) : code);
  const phase = event === 3 ? 'release' : event === 2 ? 'repeat' : 'press';
  let name = /^[a-z]$/.test(id) || typed > '~' ? id : typed;
  if (name !== 'space' && (bits - 1) & (CTRL | ALT_AND_OTHERS)) {
    const letter = [typed, id].find((candidate) => candidate === 'c' || candidate === 'z');
    name = (bits - 1) & CTRL && letter ? `ctrl+${letter}` : '';
  }
  return id === '' ? undefined : { type: 'key', name, typed: name && typed, id, phase, bare: false };
}

function sequence(parameters: string, final: string): Input | undefined {
  const [first = '', second = '', third] = parameters.split(';');
  if (final === 'n') return { type: 'answer' };
  if (final === 'O') return { type: 'blur' };
  if (final === 'u' && first.startsWith('?')) return { type: 'kitty' };
  if (final === 'u' && first !== '')
    return reported(
      first.split(':').map((part) => (part ? Number(part) : undefined)),
      second,
    );
  // xterm's modifyOtherKeys, which tmux also speaks.
  if (final === '~' && first === '27') return reported([Number(third)], second);
  return final in ARROWS ? reported([], second, ARROWS[final]) : undefined;
}

/** Nobody types this many different characters between two reads. */
function looksPasted(inputs: readonly Input[]): boolean {
  const typed = inputs.flatMap((input) => (input.type === 'key' && input.bare ? [input.name] : []));
  return typed.length > 8 && new Set(typed).size > 5;
}

export class InputDecoder {
  readonly #utf8 = new StringDecoder('utf8');
  #held = '';
  #pasting = false;
  #escGivenUp = false;
  #lastAtMs = 0;

  /** Call `flush` if this is still true after ESC_TIMEOUT_MS. */
  get holdsEsc(): boolean {
    return this.#held === '\x1b' && !this.#pasting;
  }

  push(chunk: Buffer, nowMs: number): Input[] {
    if (nowMs - this.#lastAtMs > PASTE_TIMEOUT_MS) this.#pasting = false;
    let text = this.#held + this.#utf8.write(chunk);
    // The rest of a sequence that came too late must not be run as separate keys.
    if (this.#escGivenUp && /^(\[[\d;:?]*[A-Za-z~]|\[[\d;:?]+$|O[A-D])/.test(text)) text = `\x1b${text}`;
    this.#held = '';
    this.#escGivenUp = false;

    const inputs: Input[] = [];

    for (const [whole, unfinished, parameters, final, application, character] of text.matchAll(TOKEN)) {
      if (whole === '\x1b[200~' || whole === '\x1b[201~') {
        this.#pasting = whole === '\x1b[200~';
        if (this.#pasting) inputs.push({ type: 'paste' });
      } else if (unfinished) this.#held = unfinished.length <= MAX_SEQUENCE ? unfinished : '\x1b[0:0:0:0';
      const input = character
        ? plain(nameOf(character.codePointAt(0)!), character !== '\x1b')
        : final
          ? sequence(parameters!, final)
          : application && application in ARROWS
            ? reported([], '', ARROWS[application])
            : undefined;
      if (input && (!this.#pasting || survivesPaste(input))) inputs.push(input);
      if (input ? input.type !== 'answer' : this.#pasting) this.#lastAtMs = nowMs;
    }
    return looksPasted(inputs) ? [{ type: 'paste' }, ...inputs.filter(survivesPaste)] : inputs;
  }

  flush(): Input[] {
    if (!this.holdsEsc) return [];
    this.#held = '';
    this.#escGivenUp = true;
    return [plain('esc', false)];
  }
}

/** A paste runs no command. Stopping is always safe, and the terminal's reports are not part of it. */
function survivesPaste(input: Input): boolean {
  return (
    input.type !== 'key' || input.name === 'space' || input.name === 'ctrl+c' || input.phase === 'release'
  );
}
