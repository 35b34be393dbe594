/** A cell's style, kept as the parameters of the SGR sequence that sets it, such as "1;38;5;208;42". */

export interface Style {
  /** Each attribute's code, in rising order: 1 bold, 2 dim, 3 italic, 4 underline, 7 inverse, 9 struck out. */
  readonly attributes: readonly number[];
  /** A colour's parameters, such as "31", "38;5;208" or "38;2;255;135;0". The default colour is "". */
  readonly foreground: string;
  readonly background: string;
}

export const PLAIN: Style = { attributes: [], foreground: '', background: '' };

const ATTRIBUTES = [1, 2, 3, 4, 7, 9];
const ENDED_BY: Readonly<Record<number, readonly number[]>> = {
  22: [1, 2],
  23: [3],
  24: [4],
  27: [7],
  29: [9],
};
/** How many numbers follow 38 or 48, by the first of them: 5 and an index, or 2 and red, green and blue. */
const COLOUR_LENGTHS: Readonly<Record<number, number>> = { 5: 2, 2: 4 };

const within = (code: number, first: number): boolean => code >= first && code < first + 8;

/** The style after an SGR sequence. Codes that it does not know change nothing. */
export function restyle(before: Style, parameters: string): Style {
  let { attributes, foreground, background } = before;
  const codes = parameters.split(';').map(Number);
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at]!;
    if (code === 38 || code === 48) {
      const length = COLOUR_LENGTHS[codes[at + 1]!] ?? Infinity;
      const colour = codes.slice(at, at + 1 + length);
      if (colour.length <= length || colour.some((number) => number > 255)) break;
      if (code === 38) foreground = colour.join(';');
      else background = colour.join(';');
      at += length;
    } else if (code === 0) ({ attributes, foreground, background } = PLAIN);
    else if (code === 39) foreground = '';
    else if (code === 49) background = '';
    else if (within(code, 30) || within(code, 90)) foreground = String(code);
    else if (within(code, 40) || within(code, 100)) background = String(code);
    else
      attributes = ATTRIBUTES.filter(
        (one) => one === code || (attributes.includes(one) && !ENDED_BY[code]?.includes(one)),
      );
  }
  return { attributes, foreground, background };
}

export function spell({ attributes, foreground, background }: Style): string {
  return [...attributes, foreground, background].filter(Boolean).join(';');
}

/** The sequence that sets a spelled style, whatever was set before. */
export const sgr = (style: string): string => (style === '' ? '\x1b[m' : `\x1b[0;${style}m`);
