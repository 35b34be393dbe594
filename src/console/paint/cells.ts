/** A line of the screen as characters with styles. The components use the 16 colours and narrow glyphs only. */

const BOLD = 1 << 16;
const DIM = 1 << 17;
const UNDERLINE = 1 << 18;
const INVERSE = 1 << 19;
const ATTRIBUTES: Record<number, number> = { 1: BOLD, 2: DIM, 4: UNDERLINE, 7: INVERSE };
const RESETS: Record<number, number> = {
  0: ~0,
  22: BOLD | DIM,
  24: UNDERLINE,
  27: INVERSE,
  39: 0xff,
  49: 0xff00,
};

/** Characters that every terminal draws one cell wide. Any other is shown as "?". */
const NOT_NARROW =
  /[^ -~\xa1-\xac\xae-\u024f\u0391-\u03c9\u0400-\u045f–…›←-↓─-▟▲▶▼◀●○◌\u2800-\u28ff\x1b\n]/gu;

/** Most rows have none of these, and this is the much quicker search. */
const UNUSUAL = /[^ -~─-▟\u2800-\u28ff\x1b]/;

export interface Cells {
  readonly characters: string[];
  /** The foreground's SGR code in the low byte, the background's in the next, then attribute bits. */
  readonly styles: number[];
}

export function narrow(text: string): string {
  return UNUSUAL.test(text) ? text.replace(NOT_NARROW, '?') : text;
}

function restyle(style: number, code: number): number {
  if (code in RESETS) return style & ~RESETS[code]!;
  if (code in ATTRIBUTES) return style | ATTRIBUTES[code]!;
  const isBackground = (code >= 40 && code <= 47) || code >= 100;
  return isBackground ? (style & ~0xff00) | (code << 8) : (style & ~0xff) | code;
}

export function toCells(line: string): Cells {
  const cells: Cells = { characters: [], styles: [] };
  const text = narrow(line);
  let style = 0;
  for (let at = 0; at < text.length; at++) {
    const codes = text[at] === '\x1b' ? /^\[([\d;]*)m/.exec(text.slice(at + 1, at + 32)) : null;
    if (codes) {
      style = codes[1]!.split(';').reduce((before, code) => restyle(before, Number(code)), style);
      at += codes[0].length;
    } else {
      cells.characters.push(text[at] === '\x1b' ? '?' : text[at]!);
      cells.styles.push(style);
    }
  }
  return cells;
}

/** Undoes `toCells`. The last style stays set. */
export function toText({ characters, styles }: Cells): string {
  let text = '';
  for (let x = 0; x < characters.length; x++)
    text += styles[x] === (x > 0 ? styles[x - 1] : 0) ? characters[x] : sgr(styles[x]!) + characters[x];
  return text;
}

/** A coloured background becomes inverse video, so that a block stays a block. */
export function withoutColour(style: number): number {
  return (style & ~0xffff) | (style & 0xff00 ? INVERSE : 0);
}

/** There are only so many colours and attributes. */
const sequences = new Map<number, string>();

/** The sequence that sets `style`, whatever was set before. */
export function sgr(style: number): string {
  if (!sequences.has(style)) sequences.set(style, spell(style));
  return sequences.get(style)!;
}

function spell(style: number): string {
  let codes = '';
  for (const code in ATTRIBUTES) if (style & ATTRIBUTES[code]!) codes += `;${code}`;
  if (style & 0xff) codes += `;${style & 0xff}`;
  if (style & 0xff00) codes += `;${(style >> 8) & 0xff}`;
  return `\x1b[${codes && `0${codes}`}m`;
}
