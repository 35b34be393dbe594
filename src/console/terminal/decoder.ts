/** Turns a terminal's bytes into keys and reports, in the legacy encodings and the kitty protocol. */
import type { Key } from '../../safety/keyboard.js';
import type { PingTag } from '../../safety/pings.js';

export interface Mouse {
  readonly type: 'mouse';
  readonly action: 'click' | 'wheel-up' | 'wheel-down';
  /** From 0, at the top left. */
  readonly column: number;
  readonly row: number;
}

/** `relayed` is the answer of tmux, screen or mosh to being asked what it is. */
export type Input =
  | Key
  | Mouse
  | { readonly type: 'answer'; readonly tag: PingTag }
  | { readonly type: 'focus' | 'blur' | 'paste' | 'relayed' }
  | { readonly type: 'kitty' };

/** What a terminal tells of itself, when there is a picture to draw. */
export type Ability =
  { readonly type: 'graphics' } | { readonly type: 'cell'; readonly width: number; readonly height: number };

/** Whether this is the named key going down or repeating. */
export function isPress(input: Input, name: string): boolean {
  return input.type === 'key' && input.name === name && input.phase !== 'release';
}

/** An Esc with nothing after it for this long is the key, not the start of a sequence. */
export const ESC_TIMEOUT_MS = 50;
/** A paste whose end has not come after this much quiet is taken to be over. */
const PASTE_TIMEOUT_MS = 1000;
const MAX_SEQUENCE = 128;

const ARROWS: Record<string, string> = { A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end' };
/** `CSI n ~`, from the Linux console, PuTTY, screen and tmux (1 and 4) and rxvt (7 and 8). */
const NUMBERED: Record<string, string> = {
  1: 'home',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
};
/** The keypad in application mode. */
const KEYPAD: Record<string, string> = {
  M: 'enter',
  X: '=',
  ...Object.fromEntries(
    [...'*+,-./0123456789'].map((name, index) => [String.fromCharCode(0x6a + index), name]),
  ),
};
/** Secondary device attributes: screen is 83, tmux 84, and mosh a VT220 of version 10. */
const RELAYS = /^>(83;|84;|1;10;0$)/;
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
/** Matches Latin-1 text, one character for each byte, since an old-style mouse report is not UTF-8. */
const TOKEN = new RegExp(
  [
    /\x1b\[M([ -\x7f][!-\xff\0]{2})/, // a mouse report, where the SGR form is not known
    /\x1b\[(\d\d?)\$/, // rxvt's Shift with Home and the like
    /\x1b_G[ -~]{0,120}\x1b\\/, // an answer in kitty's graphics protocol
    /((?:\x1b(?:_(?:G[!-~]{0,120}\x1b?)?|\[\[|\[M(?:[ -\x7f][!-\xff\0]?)?|\[[\x21-\x3f]*|O)?|[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$)/, // unfinished
    /\x1b\[\[[A-E]/, // F1 to F5 on the Linux console
    /\x1b\[([\x21-\x3f]*)([\x40-\x7e])/, // a CSI sequence
    /\x1bO([A-Za-z])/, // application mode
    /\x1b\[[\x21-\x3f]*|\x1b_G[!-~]*/, // broken off, perhaps by a Space
    /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
const SHIFT = 1;
const CTRL = 4;
const CAPS_LOCK = 64;
const ALT_AND_OTHERS = 2 | 8 | 16 | 32;

function nameOf(code: number): string {
  const isCharacter = code > 32 && code <= 0x10ffff && !(code >= 0xe000 && code <= 0xf8ff);
  return NAMES[code] ?? (isCharacter ? String.fromCodePoint(code).toLowerCase() : '');
}

function plain(name: string, form: Key['form']): Key {
  return { type: 'key', name, typed: name, id: name, phase: 'press', form };
}

/** Case matters only to text that is typed, such as a passphrase. */
function cased(key: Key, capital: boolean): Key {
  return capital && /^\p{Ll}$/u.test(key.typed) ? { ...key, capital } : key;
}

/** A Latin letter means what is printed on it. Other alphabets go by position, as does AZERTY's row of digits. */
function meaning(typed: string, position: string): string {
  const printed = typed <= '~' || (/\p{Script=Latin}/u.test(typed) && !/\d/.test(position));
  return printed ? typed : position;
}

function reported(codes: (number | undefined)[], modifiers: string, named?: string): Key | undefined {
  const [code = 0, shifted, base = code] = codes;
  const [bits = 1, event] = modifiers.split(':').map((part) => Number(part || 1));
  const id = named ?? nameOf(base);
  const typed = named ?? nameOf((bits - 1) & SHIFT ? (shifted ?? code) : code);
  const phase = event === 3 ? 'release' : event === 2 ? 'repeat' : 'press';
  let name = meaning(typed, id);
  if (name !== 'space' && (bits - 1) & (CTRL | ALT_AND_OTHERS))
    name = (bits - 1) & CTRL && (name === 'c' || name === 'z') ? `ctrl+${name}` : '';
  if (id === '') return undefined;
  const capital = Boolean((bits - 1) & SHIFT) !== Boolean((bits - 1) & CAPS_LOCK);
  return cased({ type: 'key', name, typed: name && typed, id, phase, form: 'csi' }, capital);
}

/** Only the left button and the wheel mean anything. Bits 2 to 4 are modifiers. */
function mouse([button = 0, x = 1, y = 1]: number[]): Mouse | undefined {
  const action = ({ 0: 'click', 64: 'wheel-up', 65: 'wheel-down' } as const)[button & ~28];
  return action && { type: 'mouse', action, column: x - 1, row: y - 1 };
}

function sequence(parameters: string, final: string): Input | undefined {
  if (final === 'n') return { type: 'answer', tag: 0 };
  if (final === 'c' && parameters.startsWith('?')) return { type: 'answer', tag: 1 };
  const [first = '', second = '', third] = parameters.split(';');
  if (final === 'O' || final === 'I') return { type: final === 'O' ? 'blur' : 'focus' };
  if (final === 'c' && RELAYS.test(parameters)) return { type: 'relayed' };
  if (final === 'M' && first.startsWith('<')) return mouse(parameters.slice(1).split(';').map(Number));
  if (final === 'u' && first.startsWith('?')) return { type: 'kitty' };
  if (final === 'u' && first !== '')
    return reported(
      first.split(':').map((part) => (part ? Number(part) : undefined)),
      second,
    );
  // xterm's modifyOtherKeys, which tmux also speaks.
  if (final === '~' && first === '27') return reported([Number(third)], second);
  // rxvt gives Shift with an arrow as a small letter.
  const named =
    final === '~' || final === '$'
      ? NUMBERED[first]
      : ARROWS[/[a-d]/.test(final) && !parameters ? final.toUpperCase() : final];
  return named ? reported([], second, named) : undefined;
}

function abilityOf([whole, , , , parameters = '', final]: RegExpExecArray): Ability | undefined {
  if (whole.startsWith('\x1b_G')) return whole.endsWith(';OK\x1b\\') ? { type: 'graphics' } : undefined;
  const [, height, width] = (final === 't' && /^6;([1-9]\d{0,2});([1-9]\d{0,2})$/.exec(parameters)) || [];
  return width ? { type: 'cell', width: Number(width), height: Number(height) } : undefined;
}

function inputOf([, oldMouse, shifted, , parameters, final, application, character]: RegExpExecArray):
  Input | undefined {
  if (oldMouse) return mouse([...oldMouse].map((byte) => byte.charCodeAt(0) - 32));
  if (shifted) return sequence(shifted, '$');
  if (final) return sequence(parameters!, final);
  if (character) {
    const decoded = character < '\x80' ? character : Buffer.from(character, 'latin1').toString();
    const key = plain(nameOf(decoded.codePointAt(0)!), character === '\x1b' ? 'csi' : 'byte');
    return cased(key, decoded !== key.typed);
  }
  const named = application && (ARROWS[application] ?? KEYPAD[application]);
  return named ? plain(named, 'ss3') : undefined;
}

/** Detects a paste in a terminal that does not mark it: nobody types this many different keys at once. */
function looksPasted(inputs: readonly Input[]): boolean {
  const typed = inputs.filter((input): input is Key => input.type === 'key' && input.form === 'byte');
  return typed.length > 8 && new Set(typed.map(({ name }) => name)).size > 5;
}

export class InputDecoder {
  #held = '';
  #pasting = false;
  #escGivenUp = false;
  #lastAtMs = 0;

  constructor(private readonly learn: (ability: Ability) => void = () => {}) {}

  /** Call `flush` if this is still true after ESC_TIMEOUT_MS. */
  get holdsEsc(): boolean {
    return this.#held === '\x1b' && !this.#pasting;
  }

  push(chunk: Buffer, nowMs: number): Input[] {
    if (nowMs - this.#lastAtMs > PASTE_TIMEOUT_MS) this.#pasting = false;
    let text = this.#held + chunk.toString('latin1');
    // The rest of a sequence that came too late must not be run as separate keys.
    if (this.#escGivenUp && /^(\[[\d;:?<>]*[A-Za-z~]|\[[\d;:?<>]+$|O[A-D]|_G)/.test(text))
      text = `\x1b${text}`;
    this.#held = '';
    this.#escGivenUp = false;

    const inputs: Input[] = [];

    // `matchAll` would copy the pattern at every key.
    TOKEN.lastIndex = 0;
    for (let token; (token = TOKEN.exec(text));) {
      const { 0: whole, 3: unfinished } = token;
      if (whole === '\x1b[200~' || whole === '\x1b[201~') {
        this.#pasting = whole === '\x1b[200~';
        if (this.#pasting) inputs.push({ type: 'paste' });
      } else if (unfinished) this.#held = unfinished.length <= MAX_SEQUENCE ? unfinished : '\x1b[0:0:0:0';
      const input = inputOf(token);
      const ability = !input && abilityOf(token);
      if (ability) this.learn(ability);
      if (input && (!this.#pasting || survivesPaste(input))) inputs.push(input);
      if (input ? input.type !== 'answer' : this.#pasting) this.#lastAtMs = nowMs;
    }
    return looksPasted(inputs) ? [{ type: 'paste' }, ...inputs.filter(survivesPaste)] : inputs;
  }

  flush(): Input[] {
    if (!this.holdsEsc) return [];
    this.#held = '';
    this.#escGivenUp = true;
    return [plain('esc', 'csi')];
  }
}

/** What still counts inside a paste: Space, Ctrl+C, key releases and the terminal's own reports. */
function survivesPaste(input: Input): boolean {
  return (
    input.type !== 'key' || input.name === 'space' || input.name === 'ctrl+c' || input.phase === 'release'
  );
}
