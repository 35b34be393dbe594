/** A run on in-memory simulators, recorded and then reported on. Needs the fake clock. */
import { channelsFor } from '../../src/recording/format/channels.js';
import { Recording } from '../../src/recording/reader.js';
import { Encoder } from '../../src/recording/write/encoder.js';
import { tap } from '../../src/recording/write/tap.js';
import { Transcriber } from '../../src/recording/write/transcriber.js';
import { analyse } from '../../src/report/analyse.js';
import { pass } from './in-memory.js';
import { saved } from './recordings.js';
import { served } from './served.js';

export async function findingsIn(path) {
  const recording = new Recording(path);
  return analyse(recording).finally(() => recording.close());
}

/** The console "ann" is armed at a limit of 50%, and the program "lane" is attached. */
export async function recordedRun(ids, plan) {
  const { controller, join, rigs } = await served(ids, { timeout_ms: 250 }, plan);
  await pass(1000);
  const happenings = [];
  tap(controller, { add: (happening) => happenings.push(happening) });
  const [ann, lane] = [await join(false, 'ann'), await join(true)];
  lane.client.send({ type: 'enrol', name: 'lane' });
  await ann.ask({ type: 'take', force: false });
  await pass(200);
  await ann.ask({ type: 'arm' });
  setInterval(() => ann.client.send({ type: 'alive', atMs: ann.client.stamp() }), 40);

  /** Renews the motion for that long, and then sends nothing more. */
  async function hold({ client }, device, motion, ms) {
    const press = String(performance.now());
    for (let heldMs = 0; heldMs < ms; heldMs += 50) {
      client.send({ type: 'intent', device, motion, press, atMs: client.stamp() });
      await pass(50);
    }
  }

  /** `keep` chooses the messages, and `omit` the channels that the file lacks. */
  function findings({ keep = () => true, omit = /^$/ } = {}) {
    const { sessions } = controller;
    const scanned = sessions
      .filter(({ adapter }) => adapter.vehicle?.speedsOf)
      .map(({ device }) => device.id);
    const all = [
      ...channelsFor(
        sessions.map(({ device }) => device),
        scanned,
      ),
    ];
    const settings = Object.fromEntries(sessions.map(({ device, settings }) => [device.id, settings]));
    const settingsJson = JSON.stringify({ ...settings, robot: 'car1' });
    const channels = all.filter(({ topic }) => !omit.test(topic));
    const encoder = new Encoder(channels, { run: 'a', part: 1, runStartMs: 0, settingsJson });
    const transcriber = new Transcriber(all, sessions);
    const add = (topic, json, timeMs) => omit.test(topic) || encoder.add(topic, json, timeMs);
    transcriber.direct({ add }, 1e12);
    const end = { type: 'snapshot', snapshot: controller.snapshot(), last: true, atMs: performance.now() };
    for (const happening of [...happenings, end])
      if (keep(happening.atMs - happenings[0].atMs)) transcriber.take(happening);
    return findingsIn(saved(Buffer.concat([encoder.takeChunk(), encoder.end()])));
  }

  const report = async (options) => (await findings(options)).report;
  return { controller, rigs, ann, lane, hold, findings, report };
}
