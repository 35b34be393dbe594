/** Clients of every release give some causes of a disarm only as text. This tells quitting from a forced stop. */

const QUITTING =
  /^the (console|operator) quit$|^the console was suspended$|^the (console|controller) got SIG(INT|TERM|QUIT)$| ended$/;

const REASONS = [
  [/^the terminal was silent/, 'terminal-silent'],
  [/^the terminal hung up$|^the console got SIGHUP$|^the console failed$/, 'console-gone'],
  [/^no fresh camera picture/, 'camera'],
  [/^the guardian cannot stop/, 'guardian'],
  [/^disarm key pressed/, 'observer'],
] as const;

/** Why a disarm with this text was forced. Undefined if the operator asked for it, or was quitting. */
export function forcedBy(text: string): (typeof REASONS)[number][1] | 'other' | undefined {
  const known = REASONS.find(([pattern]) => pattern.test(text))?.[1];
  return known ?? (text === 'by the operator' || QUITTING.test(text) ? undefined : 'other');
}
