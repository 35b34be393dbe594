/**
 * The palette. What is normal is quiet; colour is for what moves and what is wrong. No one ink reads
 * on both black and white, so coloured words bring their own background. Black is never bold, which
 * xterm would draw grey.
 */
import { narrow, toCells, toText } from '../../src/console/paint/cells.js';

export type Style = (text: string) => string;

const style =
  (on: string, off: string): Style =>
  (text) =>
    text && `\x1b[${on}m${text}\x1b[${off}m`;

export const plain: Style = (text) => text;
export const strong = style('1', '22');
export const quiet = style('2', '22');
export const inverse = style('7', '27');
/** For lines and bars of something in motion, never for words. */
export const trace = style('32', '39');
export const moving = style('30;42', '39;49');
export const warning = style('30;103', '39;49');
export const danger = style('97;41', '39;49');
export const resting = style('97;100', '39;49');
export const recorded = style('97;44', '39;49');

export function unstyled(text: string): string {
  return text.replace(/\x1b\[[\d;]*m/g, '');
}

export function widthOf(text: string): number {
  return unstyled(narrow(text)).length;
}

/** Cuts or pads a styled row to exactly `width` cells. */
export function fit(text: string, width: number): string {
  if (width <= 0) return '';
  const row = narrow(text);
  const spare = width - unstyled(row).length;
  if (spare >= 0) return row + ' '.repeat(spare);
  const { characters, styles } = toCells(row);
  return `${toText({ characters: [...characters.slice(0, width - 1), '…'], styles })}\x1b[0m`;
}

/** A row with `right` at its far end. The left part gives way. */
export function spread(left: string, right: string, width: number): string {
  return fit(fit(left, width - widthOf(right)) + right, width);
}
