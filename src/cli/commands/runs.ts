import { existsSync } from 'node:fs';
import { fileProblem, messageOf, UsageError } from '../../base/errors.js';
import { round } from '../../base/range.js';
import { safeJson } from '../../base/text.js';
import { loadSettings } from '../../config/load.js';
import { folderOf } from '../../recording/files.js';
import { devicesIn } from '../../recording/read/outline.js';
import { type Run, runsIn, startOf } from '../../recording/read/runs.js';
import { recordedRobot } from '../../recording/read/settings.js';
import { Recording } from '../../recording/reader.js';
import { stopsOf } from '../../recording/stops.js';
import { padEnd, widest } from '../../report/show/layout.js';
import { day, timeOfDay, two } from '../../report/show/units.js';
import type { Invocation } from '../invocation.js';
import { remark, say } from '../output.js';

interface Listed {
  readonly version: 1;
  /** Null for a recording of release 0.1.0. */
  readonly robot: string | null;
  readonly start: string;
  readonly lengthS: number;
  readonly devices: string[];
  readonly estops: number;
  readonly files: string[];
  readonly name: string | null;
  readonly forcedStops: number;
}

/** An older run has no count in its summary, so its log is read. */
function forcedStopsIn(run: Run): number {
  if (run.every(({ forcedStops }) => forcedStops !== undefined))
    return run.reduce((sum, { forcedStops }) => sum + forcedStops!, 0);
  let recording: Recording | undefined;
  try {
    recording = new Recording(run[0].path);
    return stopsOf(recording).filter(({ kind }) => kind === 'forced').length;
  } catch (error) {
    remark(`roverdeck: could not count the forced stops of ${messageOf(error)}`);
    return 0;
  } finally {
    recording?.close();
  }
}

function listed(run: Run): Listed {
  return {
    version: 1,
    robot: recordedRobot(run[0].header.settingsJson ?? '{}') ?? null,
    start: new Date(startOf(run)).toISOString(),
    lengthS: round(Math.max(0, run.at(-1)!.endMs - startOf(run)) / 1000, 1),
    devices: devicesIn(run[0].topics),
    estops: run.reduce((sum, { estops }) => sum + estops, 0),
    files: run.map(({ path }) => path),
    name: run[0].header.name ?? null,
    forcedStops: forcedStopsIn(run),
  };
}

function cells({ robot, start, lengthS, devices, estops, forcedStops, files, name }: Listed): string[] {
  const seconds = Math.round(lengthS);
  return [
    `${day(start)} ${timeOfDay(start)}`,
    `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`,
    String(estops),
    String(forcedStops),
    name ?? '-',
    robot ?? '-',
    devices.join(','),
    `${files[0]}${files.length > 1 ? ` (${files.length} files)` : ''}`,
  ];
}

function table(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, column) => widest(rows.map((row) => row[column]!)));
  return rows.map((row) =>
    row
      .map((text, column) => padEnd(text, widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}

export function run({ flags, args: [named] }: Invocation): number {
  if (named !== undefined && !existsSync(named)) throw new UsageError(fileProblem(named, { code: 'ENOENT' }));
  const folder = named ?? folderOf(loadSettings(flags));
  const runs = runsIn(folder, (problem) => remark(`roverdeck: skipped ${problem}`)).map(listed);
  if (runs.length === 0) remark(`No run has been recorded in ${folder}`);
  else if (flags['json']) for (const each of runs) process.stdout.write(`${safeJson(each)}\n`);
  else
    for (const line of table([
      ['Started', 'Length', 'E-stops', 'Forced', 'Name', 'Robot', 'Devices', 'File'],
      ...runs.map(cells),
    ]))
      say(line);
  return 0;
}
