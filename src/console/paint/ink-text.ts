/**
 * The build puts these in place of Ink's `measure-text.js` and `wrap-text.js`, which keep every text that
 * they have seen for ever. A screen of changing figures would grow without bound.
 */
import cliTruncate from 'cli-truncate';
import widestLine from 'widest-line';
import wrapAnsi from 'wrap-ansi';
import { Cache } from './cache.js';

const CUT_AT = { 'truncate-start': 'start', 'truncate-middle': 'middle' } as Record<
  string,
  'start' | 'middle'
>;

export function measureText(text: string): { width: number; height: number } {
  return text === '' ? { width: 0, height: 0 } : { width: widestLine(text), height: text.split('\n').length };
}

const wrapped = new Cache<string>(200);

export function wrapText(text: string, width: number, wrap: string): string {
  return wrapped.get(`${width} ${wrap} ${text}`, () => {
    if (wrap === 'wrap') return wrapAnsi(text, width, { trim: false, hard: true });
    return wrap.startsWith('truncate') ? cliTruncate(text, width, { position: CUT_AT[wrap] ?? 'end' }) : text;
  });
}
