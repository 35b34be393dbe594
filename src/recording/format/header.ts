/** The metadata record that marks a file as ours, and says which part of which run it is. */
import * as z from 'zod';
import { printable } from '../../base/text.js';
import { MAX_RUN_NAME } from '../../client/protocol/run-name.js';

export const FORMAT_VERSION = 2;
export const METADATA_NAME = 'roverdeck';

export interface Header {
  /** The same in every part of a run. */
  readonly run: string;
  /** The file's number within its run, from 1. */
  readonly part: number;
  /** When the run began, in milliseconds since 1970, by the clock as it was set during this part. */
  readonly runStartMs: number;
  readonly settingsJson: string;
  /** What the operator called the run. */
  readonly name?: string | undefined;
}

export function writeHeader({ run, part, runStartMs, settingsJson, name }: Header): Map<string, string> {
  const metadata = new Map([
    ['format_version', String(FORMAT_VERSION)],
    ['run', run],
    ['part', String(part)],
    ['run_start_ms', String(runStartMs)],
    ['settings', settingsJson],
  ]);
  return name === undefined ? metadata : metadata.set('name', name);
}

/** Version 1 has only its version and the settings, and a copy by another tool may have nothing. */
export function readHeader(metadata: Map<string, string>): Partial<Header> & { version?: string } {
  const whole = (key: string, min: number, max: number): number | undefined =>
    z.coerce.number().int().min(min).max(max).safeParse(metadata.get(key)).data;
  return {
    version: metadata.get('format_version'),
    run: metadata.get('run'),
    part: whole('part', 1, 2 ** 31),
    runStartMs: whole('run_start_ms', -(2 ** 43), 2 ** 43),
    settingsJson: metadata.get('settings'),
    name: printable(metadata.get('name') ?? '', MAX_RUN_NAME) || undefined,
  };
}
