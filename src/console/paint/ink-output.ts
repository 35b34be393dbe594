/**
 * The build puts this in place of Ink's `output.js`, which tokenises every character of every frame
 * into objects and takes most of a frame's time. It keeps that module's interface.
 */
import { indexes } from '../../base/range.js';
import { toCells, toText } from './cells.js';

interface Clip {
  readonly x1?: number | undefined;
  readonly x2?: number | undefined;
  readonly y1?: number | undefined;
  readonly y2?: number | undefined;
}

type Transformer = (line: string, index: number) => string;

/** One line of one write: where it starts, and the columns that it may fill. */
interface Piece {
  readonly line: string;
  readonly x: number;
  readonly from: number;
  readonly to: number;
}

/** The previous frame. A row with the same pieces as before is not composed again. */
let before: { width: number; rows: Piece[][]; lines: string[] } | undefined;

function isSame(pieces: readonly Piece[], others: readonly Piece[] | undefined): boolean {
  return (
    pieces.length === others?.length &&
    pieces.every(({ line, x, from, to }, index) => {
      const other = others[index]!;
      return line === other.line && x === other.x && from === other.from && to === other.to;
    })
  );
}

function compose(pieces: readonly Piece[], width: number): string {
  const characters = Array<string>(width).fill(' ');
  const styles = Array<string>(width).fill('');
  for (const { line, x, from, to } of pieces) {
    const cells = toCells(line);
    for (let column = from, end = Math.min(to, x + cells.characters.length); column < end; column++) {
      characters[column] = cells.characters[column - x]!;
      styles[column] = cells.styles[column - x]!;
    }
  }
  return toText({ characters, styles });
}

export default class Output {
  readonly #width: number;
  readonly #rows: Piece[][];
  readonly #clips: Clip[] = [];

  constructor({ width, height }: { width: number; height: number }) {
    this.#width = width;
    this.#rows = indexes(height).map(() => []);
  }

  write(x: number, y: number, text: string, { transformers }: { transformers: Transformer[] }): void {
    const { x1 = 0, x2 = this.#width, y1 = 0, y2 = Infinity } = this.#clips.at(-1) ?? {};
    const [from, to] = [Math.max(x, x1), Math.min(x2, this.#width)];
    text.split('\n').forEach((plain, index) => {
      if (y + index < y1 || y + index >= y2) return;
      const line = transformers.reduce((sofar, transform) => transform(sofar, index), plain);
      if (line !== '') this.#rows[y + index]?.push({ line, x, from, to });
    });
  }

  clip(clip: Clip): void {
    this.#clips.push(clip);
  }

  unclip(): void {
    this.#clips.pop();
  }

  get(): { output: string; height: number } {
    const width = this.#width;
    const last = before?.width === width ? before : undefined;
    const lines = this.#rows.map((pieces, y) =>
      isSame(pieces, last?.rows[y]) ? last!.lines[y]! : compose(pieces, width),
    );
    before = { width, rows: this.#rows, lines };
    return { output: lines.join('\n'), height: lines.length };
  }
}
