import { appendFileSync, rmSync, statSync } from 'node:fs';
import { loadZstd } from '../../src/recording/format/codecs.js';
import { Recording } from '../../src/recording/reader.js';
import { Encoder } from '../../src/recording/write/encoder.js';
import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { eventually } from '../support/lab.js';
import { heading, inLab, judged, peakMb, row } from './measure.js';

const RUN_MS = 20_000;

/** Repeats a real run's messages until they fill the time, in chunks as the recorder makes them. */
async function lengthen(source, path, minutes) {
  const messages = [...source.messages()];
  const spanMs = source.endMs - source.startMs + 1;
  const header = { run: path, part: 1, runStartMs: Math.round(source.startMs), settingsJson: '{}' };
  const encoder = new Encoder(source.channels, header, await loadZstd());
  let chunkEndMs = source.startMs + 500;
  for (let shiftMs = 0; shiftMs < minutes * 60_000; shiftMs += spanMs) {
    for (const { topic, json, timeMs } of messages) {
      if (timeMs + shiftMs > chunkEndMs || encoder.pendingBytes > 128 * 1024) {
        appendFileSync(path, encoder.takeChunk());
        chunkEndMs = timeMs + shiftMs + 500;
      }
      encoder.add(topic, json, timeMs + shiftMs);
    }
  }
  appendFileSync(path, Buffer.concat([encoder.takeChunk(), encoder.end()]));
}

/** How long a command takes to print its result, and its peak memory until then. */
async function cost(lab, ...args) {
  const startedAt = performance.now();
  const run = lab.start(...args);
  let mb = 0;
  while (run.stdout === '' && run.code === undefined) {
    try {
      mb = peakMb(run.child.pid);
    } catch {
      // It has just ended.
    }
    await sleep(50);
  }
  if ((await run.ended).code !== 0) throw new Error(run.stderr);
  return [(performance.now() - startedAt) / 1000, mb];
}

async function examine(lab, path) {
  const startedAt = performance.now();
  const replay = lab.open(['replay', path]);
  await replay.shows(/^ REPLAY/);
  const openMs = performance.now() - startedAt;
  replay.type('9');
  await replay.shows('paused');
  const replayMb = peakMb(replay.pid);
  replay.kill('SIGTERM');

  const [exportS, exportMb] = await cost(lab, 'export', path, '--csv', lab.file('csv'));
  rmSync(lab.file('csv'), { recursive: true });
  const [reportS, reportMb] = await cost(lab, 'report', path, '--html', `${path}.html`);
  return { openMs, replayMb, exportMb, exportS, reportS, reportMb };
}

export function recordings() {
  return inLab(async (lab) => {
    const terminal = await lab.console(['--record', lab.file('run.mcap')]);
    await setMoving(lab, terminal, 'kmc');
    await sleep(RUN_MS);
    terminal.type('\x03');
    await eventually('the recording to close', () => terminal.exit);
    const source = new Recording(lab.file('run.mcap'));

    const mbAnHour = (statSync(source.path).size / 1e6) * (3600_000 / (source.endMs - source.startMs));
    heading('Figure', 'Target', 'roverdeck');
    row(
      'Recording, four devices, driving',
      '100 MB an hour',
      judged(`${mbAnHour.toFixed(0)} MB`, mbAnHour <= 100),
    );

    heading(
      'Recording',
      'Size',
      'Replay opens in (target 2 s)',
      'Replay memory',
      'Export memory',
      'Export time',
      'Report memory',
      'Report time (target 10 s)',
    );
    let first;
    for (const minutes of [6, 60]) {
      const path = lab.file(`${minutes}.mcap`);
      await lengthen(source, path, minutes);
      const figures = await examine(lab, path);
      first ??= figures;
      const memory = (field) =>
        judged(`${figures[field].toFixed(0)} MB`, figures[field] < first[field] * 1.25);
      const size = `${(statSync(path).size / 1e6).toFixed(0)} MB`;
      row(
        `${minutes} min`,
        size,
        judged(`${figures.openMs.toFixed(0)} ms`, figures.openMs < 2000),
        memory('replayMb'),
        memory('exportMb'),
        `${figures.exportS.toFixed(0)} s`,
        memory('reportMb'),
        judged(`${figures.reportS.toFixed(1)} s`, figures.reportS < 10),
      );
    }
  });
}
