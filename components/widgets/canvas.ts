import type { Size } from './frame.js';
import { plain, type Style } from './style.js';

/** A grid of cells to draw on. What falls outside it is dropped. */
export class Canvas {
  readonly #glyphs: string[];
  readonly #pens: Style[];

  constructor(private readonly size: Size) {
    this.#glyphs = Array<string>(size.width * size.height).fill(' ');
    this.#pens = Array<Style>(size.width * size.height).fill(plain);
  }

  write(column: number, row: number, text: string, pen: Style = plain): void {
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
