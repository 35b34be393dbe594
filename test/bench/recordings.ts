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

async function examine(lab, path) {
  const startedAt = performance.now();
  const replay = lab.open(['replay', path]);
  await replay.shows(/^ REPLAY/);
  const openMs = performance.now() - startedAt;
  replay.type('9');
  await replay.shows('paused');
  const replayMb = peakMb(replay.pid);
  replay.kill('SIGTERM');

  const exportAt = performance.now();
  const run = lab.start('export', path, '--csv', lab.file('csv'));
  let exportMb = 0;
  while (run.stdout === '' && run.code === undefined) {
    try {
      exportMb = peakMb(run.child.pid);
    } catch {
      // It has just ended.
    }
    await sleep(50);
  }
  if ((await run.ended).code !== 0) throw new Error(run.stderr);
  const exportS = (performance.now() - exportAt) / 1000;
  rmSync(lab.file('csv'), { recursive: true });
  return { openMs, replayMb, exportMb, exportS };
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
      );
    }
  });
}
