/**
 * The build puts this in place of Ink's `output.js`, which tokenises every character of every frame
 * into objects and takes most of a frame's time. It keeps that module's interface.
 */
import { type Cells, sgr, toCells } from './cells.js';

interface Clip {
  readonly x1?: number | undefined;
  readonly x2?: number | undefined;
  readonly y1?: number | undefined;
  readonly y2?: number | undefined;
}

type Transformer = (line: string, index: number) => string;

/** Lines parsed for the last frame. Most come again in the next, and those that do not are let go. */
let parsedBefore = new Map<string, Cells>();

export default class Output {
  readonly #width: number;
  readonly #rows: Cells[];
  readonly #clips: Clip[] = [];
  readonly #parsed = new Map<string, Cells>();

  constructor({ width, height }: { width: number; height: number }) {
    this.#width = width;
    this.#rows = Array.from({ length: height }, () => ({
      characters: Array<string>(width).fill(' '),
      styles: Array<number>(width).fill(0),
    }));
  }

  write(x: number, y: number, text: string, { transformers }: { transformers: Transformer[] }): void {
    const { x1 = 0, x2 = this.#width, y1 = 0, y2 = Infinity } = this.#clips.at(-1) ?? {};
    text.split('\n').forEach((plain, index) => {
      const row = this.#rows[y + index];
      if (!row || y + index < y1 || y + index >= y2) return;
      const line = transformers.reduce((before, transform) => transform(before, index), plain);
      const cells = parsedBefore.get(line) ?? toCells(line);
      this.#parsed.set(line, cells);
      const end = Math.min(x2, this.#width, x + cells.characters.length);
      for (let column = Math.max(x, x1); column < end; column++) {
        row.characters[column] = cells.characters[column - x]!;
        row.styles[column] = cells.styles[column - x]!;
      }
    });
  }

  clip(clip: Clip): void {
    this.#clips.push(clip);
  }

  unclip(): void {
    this.#clips.pop();
  }

  get(): { output: string; height: number } {
    parsedBefore = this.#parsed;
    const lines = this.#rows.map(({ characters, styles }) => {
      for (let x = styles.length - 1; x >= 0; x--) {
        if (styles[x] !== (styles[x - 1] ?? 0)) characters[x] = sgr(styles[x]!) + characters[x];
      }
      return characters.join('');
    });
    return { output: lines.join('\n'), height: lines.length };
  }
}
