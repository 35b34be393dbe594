/** A picture as coloured characters, two pixels to a cell. Pure. */
import ansi from 'ansi-styles';
import { moveTo } from './codes.js';
import { brightness, type Pixels } from './pixels.js';

export type Colours = 'none' | 16 | 256 | 'rgb';

const CUBE = [0, 95, 135, 175, 215, 255];
/** For a terminal without colours, from dark to light. */
const SHADES = ' .:-=+*#%@';
const [FOREGROUND, BACKGROUND] = [38, 48];

const cubeStep = (value: number): number =>
  value < 48 ? 0 : value < 115 ? 1 : Math.floor((value - 35) / 40);

/** The nearest of xterm's colours 16 to 255. ansi-styles uses the greys only for an exact grey, which no camera gives. */
export function nearest256(red: number, green: number, blue: number): number {
  const distance = (r: number, g: number, b: number): number =>
    (r - red) ** 2 + (g - green) ** 2 + (b - blue) ** 2;
  const [r, g, b] = [cubeStep(red), cubeStep(green), cubeStep(blue)];
  const step = Math.max(0, Math.min(23, Math.round(((red + green + blue) / 3 - 8) / 10)));
  const grey = 8 + 10 * step;
  return distance(grey, grey, grey) < distance(CUBE[r]!, CUBE[g]!, CUBE[b]!)
    ? 232 + step
    : 16 + 36 * r + 6 * g + b;
}

/** The 16 colours have four greys, and the rest are taken only where a pixel is clearly coloured. */
function nearest16(red: number, green: number, blue: number): number {
  const [least, most] = [Math.min(red, green, blue), Math.max(red, green, blue)];
  if (most - least < 60) return [30, 90, 90, 37, 97][Math.floor(brightness(red, green, blue) / 52)]!;
  const on = (value: number): number => (2 * value > least + most ? 255 : 0);
  return ansi.rgbToAnsi(on(red), on(green), on(blue)) - (most > 200 ? 0 : 60);
}

function parameters(colours: Exclude<Colours, 'none'>, { data }: Pixels, at: number, layer: number): string {
  const [red, green, blue] = [data[at]!, data[at + 1]!, data[at + 2]!];
  if (colours === 'rgb') return `${layer};2;${red};${green};${blue}`;
  if (colours === 256) return `${layer};5;${nearest256(red, green, blue)}`;
  return String(nearest16(red, green, blue) + layer - FOREGROUND);
}

export interface Style {
  readonly colours: Colours;
  /** Without the half block, a cell shows one pixel. */
  readonly unicode: boolean;
  readonly pieceBytes: number;
}

/**
 * Draws row `y` of the cells, starting at a cell of the screen. Each piece sets the cursor and the colours for
 * itself, so that anything may be written between two.
 */
export function rowPieces(pixels: Pixels, y: number, column: number, row: number, style: Style): string[] {
  const { colours, unicode, pieceBytes } = style;
  const pieces: string[] = [];
  let [piece, ink, paper] = ['', '', ''];
  for (let x = 0; x < pixels.width; x++) {
    const upper = 4 * (2 * y * pixels.width + x);
    const lower = upper + 4 * pixels.width;
    if (piece === '') [piece, ink, paper] = [`${moveTo(column + x, row)}\x1b[m`, '', ''];
    if (colours === 'none') {
      const [red, green, blue] = pixels.data.subarray(upper, upper + 3);
      piece += SHADES[Math.floor((brightness(red!, green!, blue!) * SHADES.length) / 256)];
    } else {
      const below = parameters(colours, pixels, lower, BACKGROUND);
      const plain = !unicode || parameters(colours, pixels, upper, BACKGROUND) === below;
      const above = plain ? ink : parameters(colours, pixels, upper, FOREGROUND);
      const changes = [above === ink ? '' : above, below === paper ? '' : below].filter(Boolean).join(';');
      piece += (changes && `\x1b[${changes}m`) + (plain ? ' ' : '▀');
      [ink, paper] = [above, below];
    }
    if (piece.length < pieceBytes && x < pixels.width - 1) continue;
    pieces.push(piece);
    piece = '';
  }
  return pieces;
}
