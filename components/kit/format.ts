import wrapAnsi from 'wrap-ansi';
import { round } from '../../src/base/range.js';

/** For selectors: a value as exact as it is shown, so that noise below that renders nothing. */
export function rounded(value: number | null | undefined, places = 0): number | null {
  return value === null || value === undefined ? null : round(value, places);
}

/** A number in a column of its own width. Unknown is a dash, never a zero. */
export function figure(value: number | null | undefined, width: number, places = 0, signed = false): string {
  if (value === null || value === undefined) return '–'.padStart(width);
  const text = value.toFixed(places).replace(/^-(?=[0.]+$)/, '');
  const shown = signed && Number(text) > 0 ? `+${text}` : text;
  return (shown.length > width ? value.toExponential(0).replace('+', '') : shown).padStart(width);
}

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(1)} s`;
}

export function clockTime(wallMs: number): string {
  const time = new Date(wallMs);
  return [time.getHours(), time.getMinutes(), time.getSeconds()]
    .map((part) => String(part).padStart(2, '0'))
    .join(':');
}

/** Breaks a paragraph at spaces. It is for text whose rows must be counted before they are placed. */
export function wrap(text: string, width: number): string[] {
  return text === '' ? [] : wrapAnsi(text, Math.max(1, width), { hard: true }).split('\n');
}

/** Rising whole numbers, with runs of three or more shortened: "0-3,5". */
export function runsOf(numbers: readonly number[]): string {
  const within = (number: number): boolean => numbers.includes(number - 1) && numbers.includes(number + 1);
  return numbers
    .map((number) => (within(number) ? '-' : number))
    .join(',')
    .replace(/(,-)+,/g, '-');
}
