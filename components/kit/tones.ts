/**
 * The palette. What is normal is quiet, and colour is kept for what moves and what is wrong. No text
 * colour reads on both black and white, so coloured words bring their own background. Black is never
 * bold, because xterm would draw it grey.
 */
import type { TextProps } from 'ink';

export const TONES = {
  plain: {},
  strong: { bold: true },
  quiet: { dimColor: true },
  inverse: { inverse: true },
  /** For the lines and bars of something in motion, never for words. */
  trace: { color: 'green' },
  moving: { color: 'black', backgroundColor: 'green' },
  warning: { color: 'black', backgroundColor: 'yellowBright' },
  danger: { color: 'whiteBright', backgroundColor: 'red' },
  resting: { color: 'whiteBright', backgroundColor: 'blackBright' },
  recorded: { color: 'whiteBright', backgroundColor: 'blue' },
} as const satisfies Record<string, TextProps>;

export type Tone = keyof typeof TONES;

/** Text with a tone, as data. Selectors return these where text must be measured before it is placed. */
export interface Span {
  readonly text: string;
  readonly tone?: Tone | undefined;
}

export const span = (text: string, tone?: Tone): Span => ({ text, tone });

export const lengthOf = (spans: readonly Span[]): number =>
  spans.reduce((sum, { text }) => sum + text.length, 0);
