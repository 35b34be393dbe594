/**
 * Viewers take only schemas in which every field has one plain type. This gives any JSON Schema such
 * a form, and marks in it what was changed, so that a file alone says how to get the values back.
 */
import * as z from 'zod';
import { isRecord, parseJson } from './json.js';

type Constant = string | number | boolean;

/** The parts of a JSON Schema that a recording uses. */
export interface Schema {
  type?: string | string[] | undefined;
  properties?: Record<string, Schema> | undefined;
  items?: Schema | undefined;
  maxItems?: number | undefined;
  anyOf?: Schema[] | undefined;
  const?: Constant | undefined;
  enum?: Constant[] | undefined;
  unit?: string | undefined;
  contentEncoding?: string | undefined;
  /** Set on text that holds, as JSON, a value with no plain form. */
  contentMediaType?: string | undefined;
  /** The field is left out where its value is null. */
  absentIsNull?: boolean | undefined;
  /** Set on a flag that is true while another field has a word in place of its number. */
  standsFor?: { field: string; word: string } | undefined;
}

const constant = z.union([z.string(), z.number(), z.boolean()]);
const lenient = <Type extends z.ZodType>(type: Type): z.ZodCatch<z.ZodOptional<Type>> =>
  type.optional().catch(undefined);

const schemaShape: z.ZodType<Schema> = z.lazy(() =>
  z.object({
    type: lenient(z.union([z.string(), z.array(z.string())])),
    properties: lenient(z.record(z.string(), schemaShape.catch({}))),
    items: lenient(schemaShape),
    maxItems: lenient(z.number()),
    anyOf: lenient(z.array(schemaShape)),
    const: lenient(constant),
    enum: lenient(z.array(constant)),
    unit: lenient(z.string()),
    contentEncoding: lenient(z.string()),
    contentMediaType: lenient(z.string()),
    absentIsNull: lenient(z.boolean()),
    standsFor: lenient(z.object({ field: z.string(), word: z.string() })),
  }),
);

/** A schema from a file. One that is damaged, or nested beyond the stack, describes nothing. */
export function readSchema(json: string): Schema {
  try {
    return schemaShape.parse(JSON.parse(json));
  } catch {
    return {};
  }
}

const AS_JSON = 'application/json';
const NUMBERS = ['number', 'integer'];

/** Each single type that a value may have. */
function choicesOf(schema: Schema): Schema[] {
  if (schema.anyOf) return schema.anyOf.flatMap(choicesOf);
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

const wordsOf = (schema: Schema): string[] =>
  (schema.enum ?? [schema.const]).filter((word) => typeof word === 'string');

/** The plain form of a value that is not null, or `undefined` if it has none. */
function plainOf(choices: Schema[]): Schema | undefined {
  const [first] = choices;
  if (!first || choices.some(({ type }) => type !== first.type)) return undefined;
  const { type, unit, contentEncoding, properties, items, maxItems } = first;
  if (type === 'object' || type === 'array') {
    if (choices.length > 1) return undefined;
    if (properties && Object.keys(properties).length > 0) return plainObject(properties);
    const item = items && plainOf(choicesOf(items));
    return item && item.type !== 'array' ? { type, items: item, maxItems } : undefined;
  }
  if (type === undefined || type === 'null') return undefined;
  return { type, unit, contentEncoding, enum: choices.length === 1 ? first.enum : undefined };
}

function plainFields(name: string, schema: Schema): [string, Schema][] {
  const all = choicesOf(schema);
  const choices = all.filter(({ type }) => type !== 'null');
  const numbers = choices.filter(({ type }) => NUMBERS.includes(String(type)));
  const worded = numbers.length > 0 ? choices.filter((choice) => wordsOf(choice).length > 0) : [];
  const plain = plainOf(choices.filter((choice) => !worded.includes(choice)));
  const absentIsNull = all.length > choices.length || undefined;
  if (!plain) return [[name, { type: 'string', contentMediaType: AS_JSON, absentIsNull }]];
  const flags = worded
    .flatMap(wordsOf)
    .map((word): [string, Schema] => [
      `${name}Is${word.charAt(0).toUpperCase()}${word.slice(1).toLowerCase().replace(/\W/g, '_')}`,
      { type: 'boolean', standsFor: { field: name, word } },
    ]);
  return [[name, { ...plain, unit: schema.unit ?? plain.unit, absentIsNull }], ...flags];
}

function plainObject(properties: Record<string, Schema>): Schema {
  const fields = Object.entries(properties).flatMap(([name, field]) => plainFields(name, field));
  return { type: 'object', properties: Object.fromEntries(fields) };
}

export function plainSchema(type: z.ZodType): Schema {
  const full = schemaShape.parse(z.toJSONSchema(type, { target: 'draft-7', unrepresentable: 'any' }));
  return plainObject(full.properties ?? {});
}

/** A value in its plain form. What the schema does not list, or gives another type, is left out. */
export function flatten(schema: Schema, value: unknown): unknown {
  if (value === null || value === undefined) return undefined;
  const { type, properties, items } = schema;
  if (schema.contentMediaType === AS_JSON) return JSON.stringify(value);
  if (items) return Array.isArray(value) ? value.map((item) => flatten(items, item)) : undefined;
  if (!properties) {
    const fits = type === 'number' || type === 'integer' ? Number.isFinite(value) : typeof value === type;
    return fits ? value : undefined;
  }
  if (!isRecord(value)) return undefined;
  const plain: Record<string, unknown> = {};
  for (const name in properties) {
    const field = properties[name]!;
    const { standsFor } = field;
    plain[name] = standsFor ? value[standsFor.field] === standsFor.word : flatten(field, value[name]);
  }
  return plain;
}

/**
 * Undoes `flatten`, and may change `value` to do so. A schema without marks, as in format version 1, changes nothing.
 * Putting restored fields `inOrder` is slow, and shows only where a CSV cell holds a whole list as JSON.
 */
export function restore(schema: Schema, value: unknown, inOrder = false): unknown {
  const { properties, items } = schema;
  if (value === undefined) return schema.absentIsNull ? null : undefined;
  if (schema.contentMediaType === AS_JSON && typeof value === 'string') return parseJson(value);
  if (items && Array.isArray(value)) return value.map((item) => restore(items, item, inOrder));
  if (!properties || !isRecord(value)) return value;
  let added = false;
  for (const name in properties) {
    const field = properties[name]!;
    const { standsFor } = field;
    const stored = value[name];
    const key = standsFor?.field ?? name;
    const word = stored === true ? standsFor?.word : undefined;
    const restored = standsFor ? word : restore(field, stored, inOrder);
    if (standsFor) delete value[name];
    if (restored === undefined || restored === stored) continue;
    added ||= !(key in value);
    value[key] = restored;
  }
  if (!added || !inOrder) return value;
  const names = Object.keys(properties).filter((name) => name in value);
  return Object.fromEntries(names.map((name) => [name, value[name]]));
}
