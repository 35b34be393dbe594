/** The doctor's checks of this machine and this terminal. */
import { accessSync, constants, statSync } from 'node:fs';
import { fileProblem } from '../../base/errors.js';
import { now, until } from '../../base/time.js';
import { isUtf8 } from '../../console/paint/glyphs.js';
import { InputDecoder } from '../../console/terminal/decoder.js';
import { PINGS } from '../../console/terminal/modes.js';
import { isRelayed } from '../../console/terminal/relay.js';

/** `more` is printed under it, line by line. */
export type Finding = readonly [level: 'ok' | 'note' | 'FAIL', text: string, ...more: string[]];

const PROBE_TIMEOUT_MS = 1000;

export function accessError(path: string, mode: number): unknown {
  try {
    return accessSync(path, mode);
  } catch (error) {
    return error;
  }
}

export function gamepad(path: string): Finding {
  const error = accessError(path, constants.R_OK);
  if (!error && !statSync(path).isCharacterDevice() && !statSync(path).isFIFO())
    return ['FAIL', `${path} is not a device; use one such as /dev/input/js0`];
  return error
    ? ['FAIL', `${fileProblem(path, error)}, and that you are in the input group`]
    : ['ok', `${path} can be read`];
}

async function probeTerminal(): Promise<{ roundTripMs?: number; kitty: boolean }> {
  const found: { roundTripMs?: number; kitty: boolean } = { kitty: false };
  const decoder = new InputDecoder();
  const askedAt = now();
  process.stdin.setRawMode(true).on('data', (chunk: Buffer) => {
    for (const { type } of decoder.push(chunk, now())) {
      if (type === 'kitty') found.kitty = true;
      if (type === 'answer') found.roundTripMs = now() - askedAt;
    }
  });
  process.stdout.write(`\x1b[?u${PINGS[0]}`);
  await until(PROBE_TIMEOUT_MS, () => found.roundTripMs !== undefined);
  process.stdin.setRawMode(false).pause();
  return found;
}

export async function terminal(): Promise<Finding[]> {
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    return [['note', 'not a terminal; run the doctor in the one that you drive from']];
  const { roundTripMs, kitty } = await probeTerminal();
  const { columns, rows } = process.stdout;
  const either = (good: boolean, ok: string, note: string): Finding => (good ? ['ok', ok] : ['note', note]);
  return [
    either(
      columns >= 80 && rows >= 24,
      `${columns}x${rows}`,
      `${columns}x${rows} may show one panel only; widen it to 80x24`,
    ),
    either(isUtf8(process.env), 'UTF-8', 'the locale is not UTF-8, so the screen is ASCII; set LANG=C.UTF-8'),
    either(
      kitty,
      'offers key releases (kitty protocol)',
      'no key releases, so a held key is known by its repeats; kitty, foot and others report them',
    ),
    roundTripMs === undefined
      ? [
          'note',
          'does not answer pings, so a stalled link shows only as missing repeats; use another terminal',
        ]
      : either(
          roundTripMs < 200,
          `answers pings in ${Math.ceil(roundTripMs)} ms`,
          `answers pings in ${Math.ceil(roundTripMs)} ms, and motion stops at 250; improve the link`,
        ),
    ...(isRelayed()
      ? [
          [
            'note',
            'a program in between, such as tmux or zellij, answers pings itself and hides a dropped link; drive outside it, with "roverdeck serve" to keep the links',
          ] as const,
        ]
      : []),
  ];
}
