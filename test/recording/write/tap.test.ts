import { expect, it } from 'vitest';
import { request } from '../../../src/client/protocol/messages.js';
import { DEVICES } from '../../../src/devices/index.js';
import { channelsFor } from '../../../src/recording/format/channels.js';
import { restore } from '../../../src/recording/format/plain.js';
import { tap } from '../../../src/recording/write/tap.js';
import { Transcriber } from '../../../src/recording/write/transcriber.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { served } from '../../support/served.js';

const CHANNELS = [...channelsFor(DEVICES)];
const schemaOf = (topic) => CHANNELS.find((channel) => channel.topic === topic).schema;

/** A controller with every device. `on` encodes late, as the writer does. */
async function tapped() {
  const world = await served(DEVICES.map(({ id }) => id));
  await pass(1000);
  const [happenings, asTheyWere] = [[], []];
  tap(world.controller, {
    add(happening) {
      happenings.push(happening);
      asTheyWere.push(JSON.stringify(happening));
    },
  });
  const on = (wanted) => {
    const found = [];
    const transcriber = new Transcriber(CHANNELS, world.controller.sessions);
    const add = (topic, json) => topic === wanted && found.push(restore(schemaOf(topic), JSON.parse(json)));
    transcriber.direct({ add }, 0);
    for (const happening of happenings) transcriber.take(happening);
    return found;
  };
  return { ...world, happenings, asTheyWere, on };
}

async function drive(console, device) {
  await console.ask({ type: 'select', device });
  for (let count = 0; count < 10; count++) {
    await console.ask({ type: 'alive' });
    await console.ask({ type: 'intent', device, motion: { forward: 1, turn: 0.5 }, press: device });
    await pass(50);
  }
  await console.ask({ type: 'release' });
}

useFakeClock();

it("holds nothing that changes before it is encoded, and loses no device's value", async () => {
  const { armed, happenings, asTheyWere, on } = await tapped();
  const console = await armed();
  const vehicles = DEVICES.filter(({ travel }) => travel).map(({ id }) => id);
  for (const id of vehicles) await drive(console, id);
  await console.ask({ type: 'estop', cause: 'Space pressed' });
  await pass(500);
  expect(happenings.filter((each, index) => JSON.stringify(each) !== asTheyWere[index])).toEqual([]);
  const { devices } = happenings.findLast(({ type }) => type === 'snapshot').snapshot;
  for (const { id, telemetry } of devices) expect(on(`/${id}/telemetry`).at(-1), id).toEqual(telemetry);
  for (const id of vehicles) expect(on(`/${id}/pose`).at(-1).pose.position.x, id).toBeGreaterThan(0);
  expect(on('/estops')).toEqual([
    { cause: `Space pressed by ${console.client.name}`, reason: 'estop', actor: console.client.name },
  ]);
});

it('names the program that sent each line, and says why one was refused', async () => {
  const { armed, join, on, controller } = await tapped();
  const [console, program] = [await armed(), await join(true)];
  program.client.send({ type: 'enrol', name: 'lane' });
  const line = { type: 'intent', device: 'kmc', motion: { mps: 0.4, radps: 0.1 }, press: '1', lifeMs: 200 };
  await program.ask(line).catch(() => {});
  const [{ client: id }] = controller.snapshot().programs;
  await console.ask({ type: 'select', device: 'kmc' });
  await console.ask({ type: 'allow', program: id });
  await program.ask({ ...line, press: '2' });
  await console.ask({ type: 'release', stop: { type: 'let-go', key: 'w' } });
  const sent = { by: 'lane', type: 'intent', device: 'kmc', mps: 0.4, radps: 0.1, lifeMs: 200 };
  expect(on('/intents').slice(2)).toEqual([
    { ...sent, press: '1', refusal: 'no operator has handed over to this program' },
    expect.objectContaining({ type: 'select' }),
    expect.objectContaining({ type: 'allow', program: id }),
    { ...sent, press: '2', refusal: '' },
    expect.objectContaining({ type: 'release', stop: { type: 'let-go', key: 'w' } }),
  ]);
});

it('has a place for each field of a request, but for its routing and timing', () => {
  const fields = request.options
    .filter(({ shape }) => !['hello', 'enrol', 'fault', 'wire'].includes(shape.type.value))
    .flatMap(({ shape }) => [shape, ...(shape.motion?.options.map((each) => each.shape) ?? [])])
    .flatMap(Object.keys);
  const missing = fields.filter((name) => !(name in schemaOf('/intents').properties));
  // A scan, and whether an override is on, have channels of their own. The log names a saved picture.
  expect(new Set(missing)).toEqual(
    new Set(['scan', 'on', 'picture', 'seeing', 'id', 'atMs', 'sentMs', 'transitMs', 'motion']),
  );
});
