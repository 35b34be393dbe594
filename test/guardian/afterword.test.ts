/** What a guardian has added to its controller's recording. No device is opened, and no process started. */
import { spawn } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { expect, it, vi } from 'vitest';
import { deviceNamed } from '../../src/devices/index.js';
import { guard } from '../../src/guardian/guardian.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { channelsFor } from '../../src/recording/format/channels.js';
import { appendGuardianStop } from '../../src/recording/write/append-stop.js';
import { Encoder } from '../../src/recording/write/encoder.js';
import { saved } from '../support/recordings.js';
import { findingsIn } from '../support/reported.js';

vi.mock('node:child_process', async (original) => ({
  ...(await original()),
  spawn: vi.fn(() => ({ on: () => ({ unref() {} }) })),
}));
vi.mock('../../src/guardian/load-device.js', () => ({
  sessionFor: () => Promise.reject(new Error('its adapter is missing')),
}));

it('records as undelivered the stop of a device that it could not load', async () => {
  const header = { run: 'a', part: 1, runStartMs: 0, settingsJson: '{}' };
  const encoder = new Encoder([...channelsFor([deviceNamed('kmc')])], header);
  encoder.add('/markers', '{"by":"ann"}', Date.now());
  const recording = saved(encoder.takeChunk());
  const entry = { id: 'kmc', kind: 'kmc', simulated: true, settings: {} };
  const accounts = [{ entry, debt: { ...NO_DEBT, going: ['drive'] }, saved: true }];
  const input = new PassThrough().end(`${JSON.stringify({ type: 'accounts', accounts, recording })}\n`);
  const listening = vi.spyOn(process, 'on').mockReturnThis();
  await guard(input, new PassThrough(), undefined).finally(() => listening.mockRestore());
  const [file, json] = spawn.mock.lastCall[1].slice(-2);
  appendGuardianStop(file, JSON.parse(json));
  expect((await findingsIn(recording)).report.stops).toMatchObject([
    { reason: 'guardian', deliveries: [{ device: 'kmc', outcome: 'undelivered' }] },
  ]);
});
