import { readFileSync } from 'node:fs';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { DEVICES } from '../../src/devices/index.js';
import { Recording } from '../../src/recording/reader.js';
import { eventually } from '../support/eventually.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';
import { coloursIn, install, openInStudio, PATIENCE_MS } from './viewer/studio.js';

const PATIENCE = { timeout: PATIENCE_MS, interval: 500 };
const LAYOUT = 'docs/viewer-layout.json';
const { configById } = JSON.parse(readFileSync(LAYOUT, 'utf8'));
const VEHICLES = DEVICES.filter(({ travel }) => travel).map(({ id }) => id);
/** Each goes its own way, so that no arrow hides another. */
const DRIVES = [
  ['1', '0.5'],
  ['1', '-0.5'],
  ['-1', '0.5'],
  ['-1', '-0.5'],
  ['0.6', '0'],
];

const problemsIn = (page) =>
  page.evaluate(() => window.seen.problems.map(({ message, error }) => `${message} ${error?.message}`));

/** Every device, with each vehicle driven in turn, and then an e-stop. */
async function recordRun() {
  const lab = await useLab(...DEVICES.map(({ id }) => id));
  const file = lab.file('run.mcap');
  const served = await lab.serve('--record', file);
  for (const [index, id] of VEHICLES.entries()) {
    const sent = await lab.run('send', id, '--arm', '--for', '2', '--', 'drive', ...DRIVES[index]);
    await works(() => expect(sent, sent.stderr).toMatchObject({ code: 0 }));
  }
  await lab.run('estop');
  served.child.kill('SIGTERM');
  await eventually('the recording to close', () => served.stdout.includes('Recorded to'));
  // The simulators would otherwise take turns with the browser.
  for (const device of Object.values(lab.devices)) device.unplug();
  return file;
}

beforeAll(install, 600_000);

it('shows a run in Foxglove Studio with the shipped layout', { timeout: 3 * PATIENCE_MS }, async () => {
  const file = await recordRun();
  const recording = new Recording(file);
  recording.close();
  const { page, elsewhere } = await openInStudio(file, LAYOUT, onTestFinished);
  expect(await problemsIn(page)).toEqual([]);
  const topics = await page.evaluate(() => window.seen.activeData.topics.map(({ name }) => name));
  expect(topics.toSorted()).toEqual(recording.channels.map(({ topic }) => topic).toSorted());

  // What the panels ask for is loaded for the whole run.
  const loaded = (topic) =>
    page.evaluate(
      (topic) =>
        (window.seen.progress.messageCache?.blocks ?? [])
          .flatMap((block) => block?.messagesByTopic[topic] ?? [])
          .map(({ receiveTime: { sec, nsec }, message }) => ({
            timeMs: sec * 1000 + nsec / 1e6,
            ...message,
          })),
      topic,
    );
  await expect
    .poll(async () => (await loaded('/safety')).at(-1), PATIENCE)
    .toMatchObject({ mode: 'estop', timeMs: expect.closeTo(recording.endMs, 0) });
  await expect
    .poll(async () => (await loaded('/multivator/telemetry')).at(-1)?.state?.hitch, PATIENCE)
    .toMatchObject({ height: 80, targetIsStop: true });

  await page.evaluate(() => window.player.seekPlayback(window.seen.activeData.endTime));
  const colours = VEHICLES.map((id) => configById['3D!poses'].topics[`/${id}/pose`].color);
  await expect.poll(() => coloursIn(page, '3D!poses', colours, 20), PATIENCE).toEqual(colours);
  await expect.poll(() => coloursIn(page, 'Plot!speed', colours, 20), PATIENCE).toEqual(colours);
  await page.screenshot({ path: 'node_modules/.cache/roverdeck-viewer/run.png' });
  expect([await problemsIn(page), elsewhere]).toEqual([[], []]);
});

it(
  'would notice a schema that the viewer refuses, as those of version 1',
  { timeout: 2 * PATIENCE_MS },
  async () => {
    const { page } = await openInStudio(
      'test/fixtures/recording-v1.mcap',
      'test/field/viewer/bare-layout.json',
      onTestFinished,
    );
    expect(await problemsIn(page)).toContainEqual(
      expect.stringContaining('Unsupported type ["string","null"]'),
    );
  },
);
