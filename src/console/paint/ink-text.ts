/**
 * The build puts these in place of Ink's text measuring and wrapping, whose caches keep every
 * distinct string for ever. With every glyph one cell wide (see cells.ts) there is nothing to cache.
 */
import { narrow, sgr, toCells } from './cells.js';

export function widestLine(text: string): number {
  const lines = narrow(text.replace(/\x1b\[[\d;]*m/g, '')).split('\n');
  return lines.reduce((widest, line) => Math.max(widest, line.length), 0);
}

export function measureText(text: string): { width: number; height: number } {
  return { width: widestLine(text), height: text === '' ? 0 : text.split('\n').length };
}

/** Only truncates: the components break their own paragraphs into lines. */
export function wrapText(text: string, maxWidth: number): string {
  const { characters, styles } = toCells(text);
  if (characters.length <= maxWidth) return text;
  const kept = [...characters.slice(0, Math.max(0, maxWidth - 1)), '…'];
  return kept
    .map((character, x) => (styles[x] === (styles[x - 1] ?? 0) ? '' : sgr(styles[x]!)) + character)
    .join('');
}
