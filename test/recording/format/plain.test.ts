import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { DEVICES } from '../../../src/devices/index.js';
import { channelsFor } from '../../../src/recording/format/channels.js';
import { flatten, plainSchema, readSchema, restore } from '../../../src/recording/format/plain.js';
import { pass, useFakeClock, wired } from '../../support/in-memory.js';

/** What a viewer would refuse. */
function faults(schema, path = '') {
  const { type, properties, items } = schema;
  if (schema.anyOf || schema.oneOf) return [path];
  if (type === 'object')
    return properties
      ? Object.entries(properties).flatMap(([name, field]) => faults(field, `${path}.${name}`))
      : [path];
  if (type === 'array') return items.type === 'array' ? [path] : faults(items, `${path}[]`);
  return ['string', 'number', 'integer', 'boolean'].includes(type) ? [] : [path];
}

function throughFile(type, value) {
  const schema = plainSchema(type);
  const json = JSON.stringify(flatten(schema, value));
  return { json, restored: restore(readSchema(JSON.stringify(schema)), JSON.parse(json)) };
}

const lift = z.object({ target: z.union([z.number(), z.literal('STOP')]).meta({ unit: '%' }) });
const awkward = z.object({
  text: z.string().nullable(),
  maybe: z.number().optional(),
  lifts: z.array(lift).nullable(),
  speed: z.union([z.number(), z.enum(['fast', 'slow'])]).nullable(),
  grid: z.array(z.array(z.number())),
  holes: z.array(z.number().nullable()),
  table: z.record(z.string(), z.boolean()),
  either: z.union([z.object({ a: z.number() }), z.string()]),
});

it('gives every field of every channel one plain type', () => {
  const schemas = [...channelsFor(DEVICES)].map(({ topic, schema }) => [topic, schema]);
  expect(
    [...schemas, ['awkward', plainSchema(awkward)]].flatMap(([name, schema]) => faults(schema, name)),
  ).toEqual([]);
});

it('writes "a number or STOP" as a number and a flag', () => {
  expect(plainSchema(lift).properties).toMatchObject({
    target: { type: 'number', unit: '%' },
    targetIsStop: { type: 'boolean' },
  });
  expect(throughFile(lift, { target: 40 }).json).toBe('{"target":40,"targetIsStop":false}');
  expect(throughFile(lift, { target: 'STOP' }).json).toBe('{"targetIsStop":true}');
});

it('gets back whatever it was given, from the file alone', () => {
  const values = fc.record({
    text: fc.option(fc.string()),
    maybe: fc.option(fc.integer(), { nil: undefined }),
    lifts: fc.option(fc.array(fc.record({ target: fc.oneof(fc.nat(), fc.constant('STOP')) }))),
    speed: fc.oneof(fc.integer(), fc.constantFrom('fast', 'slow', null)),
    grid: fc.array(fc.array(fc.integer())),
    holes: fc.array(fc.option(fc.integer())),
    table: fc.dictionary(fc.constantFrom('a', 'b'), fc.boolean()),
    either: fc.oneof(fc.record({ a: fc.integer() }), fc.string()),
  });
  fc.assert(fc.property(values, (value) => void expect(throughFile(awkward, value).restored).toEqual(value)));
});

it('takes any JSON for a schema and for a message', () => {
  const schema = plainSchema(awkward);
  fc.assert(
    fc.property(fc.json(), fc.json(), (one, other) => {
      expect(() => [
        restore(readSchema(one), JSON.parse(other)),
        restore(schema, JSON.parse(other)),
      ]).not.toThrow();
    }),
  );
  expect(readSchema(`${'{"items":'.repeat(50_000)}{}${'}'.repeat(50_000)}`)).toEqual({});
});

describe.each(DEVICES)("$id's telemetry", ({ id, telemetry }) => {
  useFakeClock();

  it('comes back whole, and does not change once it has been handed out', async () => {
    const { session } = await wired(id, { open: false });
    const views = [session.view().telemetry];
    const texts = [JSON.stringify(views[0])];
    await session.link.open();
    for (let round = 0; round < 15; round++) {
      await pass(100);
      if (session.state === 'live') session.adapter.drive?.(1, 0.5, 0.5);
      views.push(session.view().telemetry);
      texts.push(JSON.stringify(views.at(-1)));
    }
    expect([session.state, views.map((view) => JSON.stringify(view))]).toEqual(['live', texts]);
    expect(views.map((view) => throughFile(telemetry, view).restored)).toEqual(
      texts.map((text) => telemetry.parse(JSON.parse(text))),
    );
  });
});
