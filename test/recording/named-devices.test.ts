/** A stored run of robot car1: KMC `left` went forward, then KMC `right` went back, and ROS `base` stood by. */
import { copyFileSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { run as listRuns } from '../../src/cli/commands/runs.js';
import { exportCsv } from '../../src/recording/csv.js';
import { Player } from '../../src/recording/player.js';
import { Recording } from '../../src/recording/reader.js';
import { FIXTURES, scratch } from '../support/recordings.js';

const FIXTURE = 'test/fixtures/recording-v2-named-devices.mcap';

async function tablesOf(file) {
  const paths = await exportCsv(new Recording(file), scratch(), () => {});
  const rowsOf = (path) => readFileSync(path, 'utf8').trimEnd().split('\r\n');
  return Object.fromEntries(paths.map((path) => [basename(path), rowsOf(path).map((row) => row.split(','))]));
}

it('replays each device under its name, with its kind and its own settings', () => {
  const recording = new Recording(FIXTURE);
  const player = new Player(recording, () => {});
  player.seek(recording.endMs);
  expect([recording.problems, player.snapshot]).toMatchObject([
    [],
    {
      robot: 'car1',
      mode: 'estop',
      devices: [
        { id: 'left', kind: 'kmc', telemetry: { maxSpeedMps: 1 } },
        { id: 'right', kind: 'kmc', telemetry: { maxSpeedMps: 2 } },
        { id: 'base', kind: 'ros', telemetry: { topic: '/cmd_vel' } },
      ],
    },
  ]);
  expect(['left', 'right'].map((id) => recording.device(id).settings.max_speed_mps)).toEqual([1, 2]);
});

it("gives each device its own tables, with its kind's released columns", async () => {
  const [tables, released] = [await tablesOf(FIXTURE), await tablesOf(FIXTURES[2])];
  const speeds = (id) => {
    const [titles, ...rows] = tables[`${id}-telemetry.csv`];
    return [...new Set(rows.map((row) => Number(row[titles.indexOf('commandedMps (m/s)')])))];
  };
  expect(['left', 'right', 'base'].map(speeds)).toEqual([[0, 0.5], [0, -0.5], [0]]);
  for (const name of Object.keys(released).filter((each) => each.startsWith('kmc-')))
    for (const id of ['left', 'right']) expect(tables[name.replace('kmc', id)][0]).toEqual(released[name][0]);
});

it('is listed with its robot and its devices', () => {
  const folder = scratch();
  copyFileSync(FIXTURE, join(folder, 'run.mcap'));
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  listRuns({ flags: { json: true }, args: [folder] });
  const [[line]] = write.mock.calls;
  write.mockRestore();
  expect(JSON.parse(line)).toMatchObject({ robot: 'car1', devices: ['left', 'right', 'base'], estops: 2 });
});
