/** A controller that records to real files, so the clock is real too. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { checkRunName, whyNoNewRun } from '../../src/client/protocol/run-name.js';
import { loadSettings } from '../../src/config/load.js';
import { Controller } from '../../src/controller/controller.js';
import { Player } from '../../src/recording/player.js';
import { findRun } from '../../src/recording/read/find.js';
import { runsIn } from '../../src/recording/read/runs.js';
import { Recording } from '../../src/recording/reader.js';
import { startRecording } from '../../src/recording/recorder.js';
import { stopsOf } from '../../src/recording/stops.js';
import { eventually } from '../support/eventually.js';
import { wired } from '../support/in-memory.js';
import { opened, scratch } from '../support/recordings.js';

afterEach(() => vi.unstubAllEnvs());

async function recorded({ file, enabled = true } = {}) {
  const [home, folder] = [scratch(), scratch()];
  vi.stubEnv('XDG_STATE_HOME', home);
  vi.stubEnv('XDG_CONFIG_HOME', home);
  const { session } = await wired('multivator', { open: false });
  const controller = new Controller([session], 50);
  const defaults = loadSettings({});
  const settings = { ...defaults, recording: { ...defaults.recording, enabled, folder, min_free_mb: 0 } };
  const end = await startRecording(controller, settings, file && join(folder, file));
  controller.start();
  onTestFinished(() => controller.close('the test ended'));
  await eventually('a state', () => controller.snapshot().devices[0].telemetry.state);
  controller.publish();
  const runs = () => runsIn(folder, expect.fail).map(([{ path }]) => path);
  return { controller, folder, end, runs };
}

it('puts each message in exactly one run, however fast the runs follow', async () => {
  const { controller, end, runs } = await recorded();
  let count = 0;
  const mark = () => controller.emit('marker', String(count++));
  const timer = setInterval(mark, 1);
  for (const name of ['a', undefined, 'c']) {
    mark();
    await controller.newRun(name, 'ann');
  }
  clearInterval(timer);
  mark();
  await end();
  const markers = runs().flatMap((path) => opened(path).messages.filter(({ topic }) => topic === '/markers'));
  expect(markers.map(({ json }) => Number(JSON.parse(json).by))).toEqual([...Array(count).keys()]);
  expect(runs().map((path) => new Recording(path).name)).toEqual([undefined, 'a', undefined, 'c']);
  expect(runs().flatMap((path) => opened(path).problems)).toEqual([]);
});

it('begins with the latch, the link and the settings of the board, and counts no stop again', async () => {
  const { controller, end, runs } = await recorded();
  controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'Space pressed', by: 'ann' } });
  const { settings } = controller.snapshot().devices[0].telemetry;
  await controller.newRun('north', 'ann');
  await end();
  const [first, second] = runs().map((path) => new Recording(path));
  const { snapshot } = new Player(second, () => {});
  expect(snapshot).toMatchObject({ runName: 'north', mode: 'estop', causes: ['Space pressed by ann'] });
  expect(snapshot.devices[0].telemetry.settings).toEqual({ ...settings, Precision: expect.any(Number) });
  expect([...second.messages()].map(({ topic }) => topic).slice(0, 2)).toEqual([
    '/settings',
    '/multivator/link',
  ]);
  expect([stopsOf(first).length, stopsOf(second).length]).toEqual([1, 0]);
});

it('records beside a named file, overwrites nothing, and keeps the name out of the path', async () => {
  const { controller, folder, end } = await recorded({ file: 'day.mcap' });
  writeFileSync(join(folder, 'day-2.mcap'), 'precious');
  expect(await controller.newRun('../x', 'ann')).toBe(
    `Started the run "../x" in ${folder}/day-3.mcap. The run before: recorded to ${folder}/day.mcap`,
  );
  expect(await end()).toEqual([`Recorded to ${folder}/day-3.mcap`]);
  expect(readdirSync(folder).sort()).toEqual(['day-2.mcap', 'day-3.mcap', 'day.mcap']);
  expect(findRun('../x', scratch, expect.fail)).toBe(join(folder, 'day-3.mcap'));
});

it('goes on with the present run if the next cannot be made', async () => {
  const { controller, folder, end } = await recorded({ file: 'day.mcap' });
  rmSync(folder, { recursive: true });
  await expect(controller.newRun('a', 'ann')).rejects.toThrow(/^no new run was started: /);
  expect(controller.snapshot()).not.toHaveProperty('runName');
  expect(basename(controller.recording.file)).toBe('day.mcap');
  await end();
  mkdirSync(folder);
});

it('says so when recording is off, or the controller is of an earlier release', async () => {
  const { controller } = await recorded({ enabled: false });
  await expect(controller.newRun('a', 'ann')).rejects.toThrow(/^recording is off/);
  for (const revision of [undefined, 2, 4]) expect(whyNoNewRun({ revision })).toMatch(/earlier release/);
});

it('finds the newest run of a name, after any file of that name', async () => {
  const { controller, folder, end, runs } = await recorded();
  for (const name of ['a', 'a', 'package.json']) await controller.newRun(name, 'ann');
  await end();
  const remark = vi.fn();
  const find = (given) => findRun(given, () => folder, remark);
  expect([find('a'), find('package.json'), find(undefined)]).toEqual([runs()[2], 'package.json', runs()[3]]);
  expect(remark.mock.calls).toEqual([[expect.stringContaining('2 runs are named "a"')]]);
  expect(() => find('b')).toThrow(`"b" is neither a file nor the name of a run in ${folder}`);
});

it('takes a name of up to 40 printable characters', () => {
  expect([' Süd 2 ', '', 'x'.repeat(40)].map(checkRunName)).toEqual(['Süd 2', undefined, 'x'.repeat(40)]);
  expect(() => checkRunName('x'.repeat(41))).toThrow('at most 40 characters, got 41');
  for (const name of ['a\x1b[2J', 'a\nb', 'a\u202eb']) expect(() => checkRunName(name)).toThrow(/control/);
});
