function span(min: number, max: number): string {
  return min < 0 ? `${min} to ${max}` : `${min}–${max}`;
}

/** Returns `value`, or throws a RangeError that gives the allowed range. */
export function inRange(name: string, value: number, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be ${span(min, max)}, got ${String(value)}`);
}

/** As `inRange`, for whole numbers. Never returns -0, which BSON would write as a double. */
export function wholeInRange(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(inRange(name, value, min, max))) return value + 0;
  throw new RangeError(`${name} must be a whole number, ${span(min, max)}, got ${value}`);
}

/** Reads plain decimal notation only: `Number` would also take "", "0x10" and "1e3". */
export function decimal(text: string | undefined): number {
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text ?? '') ? Number(text) : NaN;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

/** `value`, but no further from zero than `most`. */
export function capped(value: number, most: number): number {
  return clamp(value, -most, most);
}

export function round(value: number, places = 0): number {
  return Math.round(value * 10 ** places) / 10 ** places + 0;
}

/** 0, 1, … count - 1. */
export function indexes(count: number): number[] {
  const all: number[] = [];
  for (let index = 0; index < Math.floor(count); index++) all.push(index);
  return all;
}
