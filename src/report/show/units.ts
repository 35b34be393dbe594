/** How a report writes numbers, lengths of time and dates. */

export const two = (value: number): string => String(Math.floor(value)).padStart(2, '0');

export function fixed(value: number, places: number): string {
  return value.toFixed(places).replace(/^-(?=[0.]+$)/, '');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A length of time: "4.2 s", "3 min 05 s" or "1 h 02 min". */
export function duration(seconds: number): string {
  if (seconds < 59.95) return `${fixed(seconds, seconds > 0 && seconds < 0.05 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${two(whole % 60)} s`;
  return `${Math.floor(whole / 3600)} h ${two((whole / 60) % 60)} min`;
}

/** A moment, counted from the start of the run: "3:05" or "1:02:05". */
export function moment(atS: number): string {
  const whole = Math.max(0, Math.floor(atS));
  const minutes =
    whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two((whole / 60) % 60)}`;
  return `${minutes}:${two(whole % 60)}`;
}

/** The local time of day, `atS` after `start`. */
export function timeOfDay(start: string, atS = 0): string {
  const at = new Date(Date.parse(start) + atS * 1000);
  return [at.getHours(), at.getMinutes(), at.getSeconds()].map(two).join(':');
}

export function day(start: string): string {
  const at = new Date(start);
  return `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())}`;
}

/** The local time zone on that date, such as "UTC+02:00". */
export function zone(start: string): string {
  const minutes = -new Date(start).getTimezoneOffset();
  if (minutes === 0) return 'UTC';
  return `UTC${minutes < 0 ? '-' : '+'}${two(Math.abs(minutes) / 60)}:${two(Math.abs(minutes) % 60)}`;
}
