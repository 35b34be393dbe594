/** A line of the screen as characters with styles. Every character takes exactly one cell. */
import { Cache } from './cache.js';
import { PLAIN, restyle, sgr, spell } from './style.js';

/** Characters that every terminal draws one cell wide. Any other is shown as "?". */
const NOT_NARROW =
  /[^ -~\xa1-\xac\xae-\u024f\u0391-\u03c9\u0400-\u045f–…›←-↓─-▟▲▶▼◀●○◌\u2800-\u28ff\x1b\n]/gu;

/** Most lines have none of these characters, and this search is much quicker than NOT_NARROW. */
const UNUSUAL = /[^ -~─-▟\u2800-\u28ff\x1b]/;

const SGR = /\x1b\[([\d;]*)m/g;

export interface Cells {
  readonly characters: string[];
  /** As `spell` in style.ts writes them. */
  readonly styles: string[];
}

export function narrow(text: string): string {
  return UNUSUAL.test(text) ? text.replace(NOT_NARROW, '?') : text;
}

export function unstyled(text: string): string {
  return text.replace(SGR, '');
}

const changes = new Cache<string>(500);

/** The style that a sequence's parameters make of `style`. */
const changed = (style: string, parameters: string): string =>
  changes.get(`${style}m${parameters}`, () => spell(restyle(restyle(PLAIN, style), parameters)));

/** Any escape sequence other than SGR is made harmless: its ESC becomes "?". */
export function toCells(line: string): Cells {
  const cells: Cells = { characters: [], styles: [] };
  let style = '';
  // Splitting leaves text at the even places, and each sequence's parameters at the odd ones.
  narrow(line)
    .split(SGR)
    .forEach((part, index) => {
      if (index % 2 === 1) return void (style = changed(style, part));
      for (let at = 0; at < part.length; at++) {
        cells.characters.push(part[at] === '\x1b' ? '?' : part[at]!);
        cells.styles.push(style);
      }
    });
  return cells;
}

/** Undoes `toCells`. The last style stays set. */
export function toText({ characters, styles }: Cells): string {
  let text = '';
  for (let x = 0; x < characters.length; x++)
    text += styles[x] === (x > 0 ? styles[x - 1] : '') ? characters[x] : sgr(styles[x]!) + characters[x];
  return text;
}
