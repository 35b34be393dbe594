/** Lays out text by the columns that it takes on a terminal, where a character may take two, or none. */
import cliTruncate from 'cli-truncate';
import widthOf from 'widest-line';
import wrapAnsi from 'wrap-ansi';

const GAP = '  ';

export const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

export function cut(text: string, width: number): string {
  const shortened = cliTruncate(text, Math.max(1, width));
  // It keeps a wide character that straddles the limit.
  return widthOf(shortened) > width ? cliTruncate(text, Math.max(1, width - 1)) : shortened;
}

const padding = (text: string, width: number): string => ' '.repeat(Math.max(0, width - widthOf(text)));
export const padEnd = (text: string, width: number): string => text + padding(text, width);
export const padStart = (text: string, width: number): string => padding(text, width) + text;

export const wrap = (text: string, width: number): string[] =>
  wrapAnsi(text, Math.max(2, width), { hard: true }).split('\n');

/** Puts as many phrases on each line as fit. Only one that is too long for a line of its own is broken. */
export function flow(phrases: readonly string[], width: number, separator: string): string[] {
  const lines: string[] = [];
  for (const phrase of phrases) {
    const joined = `${lines.at(-1)}${separator}${phrase}`;
    if (lines.length > 0 && widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(...wrap(phrase, width));
  }
  return lines;
}

/** Sets `lines` to the right of a heading that takes `indent` columns. */
export function beside(heading: string, indent: number, lines: readonly string[]): string[] {
  return lines.map((line, index) => padEnd(index === 0 ? heading : '', indent) + line);
}

/** Sets columns side by side after their labels. Those that do not fit go into further blocks, labelled again. */
export function blocks(
  labels: readonly string[],
  columns: readonly (readonly string[])[],
  width: number,
  pad = padEnd,
): string[][] {
  const labelWidth = Math.min(widest(labels), Math.floor(width / 2));
  const made: { lines: string[]; width: number }[] = [];
  for (const cells of columns) {
    const cellWidth = Math.min(widest(cells), width - labelWidth - GAP.length);
    let block = made.at(-1);
    if (!block || block.width + GAP.length + cellWidth > width) {
      block = { lines: labels.map((label) => padEnd(cut(label, labelWidth), labelWidth)), width: labelWidth };
      made.push(block);
    }
    block.lines = block.lines.map((line, row) => line + GAP + pad(cut(cells[row]!, cellWidth), cellWidth));
    block.width += GAP.length + cellWidth;
  }
  return made.map(({ lines }) => lines.map((line) => line.trimEnd()));
}
