import chalk from 'chalk';
import type { Size } from './size.js';

/** Styles a run of cells. Any of chalk's styles is one, such as `chalk.hex('#ff8700')`. */
export type Pen = (text: string) => string;

/** The palette's tones, for drawing. */
export const PENS = {
  plain: (text) => text,
  strong: (text) => chalk.bold(text),
  quiet: (text) => chalk.dim(text),
  inverse: (text) => chalk.inverse(text),
  trace: (text) => chalk.green(text),
  moving: (text) => chalk.black.bgGreen(text),
} satisfies Record<string, Pen>;

/** Cells to draw on, for a `<Canvas>`. What falls outside is dropped. */
export class Grid {
  readonly #glyphs: string[];
  readonly #pens: Pen[];

  constructor(private readonly size: Size) {
    this.#glyphs = Array<string>(size.width * size.height).fill(' ');
    this.#pens = Array<Pen>(size.width * size.height).fill(PENS.plain);
  }

  write(column: number, row: number, text: string, pen: Pen = PENS.plain): void {
    const { width, height } = this.size;
    if (!(row >= 0 && row < height)) return;
    for (let x = Math.max(0, column); x < Math.min(width, column + text.length); x++) {
      this.#glyphs[row * width + x] = text[x - column]!;
      this.#pens[row * width + x] = pen;
    }
  }

  rows(): string[] {
    const { width, height } = this.size;
    return Array.from({ length: height }, (_, row) => {
      let [text, run] = ['', ''];
      for (let at = row * width, end = at + width; at < end; at++) {
        run += this.#glyphs[at];
        if (at + 1 < end && this.#pens[at + 1] === this.#pens[at]) continue;
        text += this.#pens[at]!(run);
        run = '';
      }
      return text;
    });
  }
}
