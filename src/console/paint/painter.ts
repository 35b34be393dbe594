import { Cache } from './cache.js';
import { type Cells, toCells } from './cells.js';
import { type Colours, withColours } from './colours.js';
import { type Glyphs, withGlyphs } from './glyphs.js';
import { sgr } from './style.js';

/** Unchanged cells are written again when that is shorter than moving the cursor past them. */
const BRIDGE_CELLS = 3;

/**
 * Turns whole frames into the bytes that change the screen. Ink redraws whole lines at best, which
 * is several times what a poor radio link should carry.
 */
export class Painter {
  #lines: { text: string; cells: Cells }[] = [];
  readonly #reduced = new Cache<string>(500);

  constructor(private readonly look: { readonly colours: Colours; readonly glyphs: Glyphs }) {}

  /** The screen's content is unknown, so the next frame writes every cell. */
  invalidate(): void {
    this.#lines = [];
  }

  paint(frame: string, columns: number, rows: number): string {
    const texts = frame.split('\n');
    let out = '';
    let pen: string | undefined;
    for (let y = 0; y < rows; y++) {
      const text = texts[y] ?? '';
      const before = this.#lines[y];
      if (before?.text === text) continue;
      const cells = this.#cells(text, columns);
      this.#lines[y] = { text, cells };
      let cursor = -Infinity;
      for (let x = 0; x < columns; x++) {
        if (
          cells.characters[x] === before?.cells.characters[x] &&
          cells.styles[x] === before?.cells.styles[x]
        )
          continue;
        if (x - cursor > BRIDGE_CELLS) {
          out += cursor < 0 ? `\x1b[${y + 1};${x + 1}H` : `\x1b[${x - cursor}C`;
          cursor = x;
        }
        for (; cursor <= x; cursor++) {
          if (cells.styles[cursor] !== pen) out += sgr((pen = cells.styles[cursor]!));
          out += cells.characters[cursor];
        }
      }
    }
    return out;
  }

  #cells(text: string, columns: number): Cells {
    const { characters, styles } = toCells(withGlyphs(text, this.look.glyphs));
    while (characters.length < columns) {
      characters.push(' ');
      styles.push('');
    }
    const reduced = (style: string): string =>
      style && this.#reduced.get(style, () => withColours(style, this.look.colours));
    return { characters, styles: styles.map(reduced) };
  }
}
