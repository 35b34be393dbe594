import { appendFileSync, lstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileProblem, UsageError } from '../base/errors.js';
import { clamp, indexes } from '../base/range.js';
import { hex, printable } from '../base/text.js';
import { yieldTurn } from '../base/time.js';
import { makeFolder, writeWhole } from '../base/whole-files.js';
import type { Channel } from './format/channels.js';
import { isRecord } from './format/json.js';
import type { Schema } from './format/plain.js';
import { contentOf, type Recording } from './reader.js';

const FLUSH_AT_CHARACTERS = 32 * 1024;
const MAX_LIST_COLUMNS = 16;
const MAX_COLUMNS = 1000;

interface Column {
  readonly path: readonly (string | number)[];
  readonly unit: string | undefined;
  readonly bytes: boolean;
}

/** The columns come from the schema in the file, so a table has the same ones from its first row on. */
function* columnsOf(outer: Schema, path: Column['path'] = []): Generator<Column> {
  // Format version 1 has `anyOf` where a value may be null.
  const schema = { ...outer.anyOf?.[0], ...outer };
  if (schema.properties) {
    for (const [name, field] of Object.entries(schema.properties))
      if (!field.standsFor) yield* columnsOf(field, [...path, name]);
  } else if (schema.items && schema.maxItems) {
    for (const index of indexes(Math.min(schema.maxItems, MAX_LIST_COLUMNS)))
      yield* columnsOf(schema.items, [...path, index]);
  } else {
    const bytes = schema.contentEncoding === 'base64';
    yield { path, unit: bytes ? 'hex' : schema.unit, bytes };
  }
}

function columnsIn(schema: Schema): Column[] {
  const columns: Column[] = [];
  for (const column of columnsOf(schema)) if (columns.push(column) >= MAX_COLUMNS) break;
  return columns;
}

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. Numbers stay numbers. */
export function cell(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = printable(typeof value === 'string' ? value : JSON.stringify(value), Infinity).replace(
    /^\s*[=+\-@＝＋－＠]/,
    "'$&",
  );
  // Many locales separate cells by semicolons, so text with one is quoted, and a formula after one is escaped.
  return /[",;]/.test(text) ? `"${text.replace(/;(?=[\s"]*[=+\-@])/g, ";'").replaceAll('"', '""')}"` : text;
}

function row(columns: readonly Column[], content: unknown): string {
  const cells = columns.map(({ path, bytes }) => {
    const value = path.reduce((inner, step) => (isRecord(inner) ? inner[step] : undefined), content);
    return bytes && typeof value === 'string' ? hex(Buffer.from(value, 'base64')) : cell(value);
  });
  return cells.join(',');
}

interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  /** What has not been written yet. */
  text: string;
}

function tablesFor(channels: readonly Channel[]): Map<string, Table> {
  const names = new Set<string>();
  const tables = channels.map(({ topic, schema }): [string, Table] => {
    const stem = topic.replace(/^\//, '').replace(/\W+/g, '-').slice(0, 100);
    const name = names.has(`${stem}.csv`) ? `${stem}.${names.size}.csv` : `${stem}.csv`;
    names.add(name);
    const columns = columnsIn(schema);
    const titles = columns.map(({ path, unit }) =>
      cell(`${path.join('.') || 'message'}${unit ? ` (${unit})` : ''}`),
    );
    // The byte-order mark makes spreadsheets read UTF-8.
    return [topic, { name, columns, text: `\ufefftime,elapsed (s),${titles.join(',')}\r\n` }];
  });
  return new Map(tables);
}

async function fill(
  recording: Recording,
  tables: Map<string, Table>,
  folder: string,
  progress: (share: number) => void,
): Promise<void> {
  let hasData = false;
  for (const message of recording.messages()) {
    const table = tables.get(message.topic)!;
    const content = contentOf(message, { inOrder: true });
    if (content === undefined) continue;
    hasData ||= message.topic !== '/settings';
    const elapsedMs = message.timeMs - recording.startMs;
    table.text += `${new Date(message.wallMs).toISOString()},${(elapsedMs / 1000).toFixed(4)},${row(table.columns, content)}\r\n`;
    if (table.text.length < FLUSH_AT_CHARACTERS) continue;
    appendFileSync(join(folder, table.name), table.text);
    table.text = '';
    progress(clamp(elapsedMs / (recording.endMs - recording.startMs || 1), 0, 1));
    await yieldTurn();
  }
  if (!hasData) throw new UsageError(`${recording.path}: it holds no data, so no table was written`);
  for (const { name, text } of tables.values()) appendFileSync(join(folder, name), text);
}

/** Checks that the folder can take these files, and resolves with the folders that it had to make. */
async function prepareFolder(folder: string, paths: readonly string[]): Promise<string[]> {
  try {
    if (statSync(folder, { throwIfNoEntry: false })?.isFile())
      throw new UsageError(`${folder} is a file; name a folder`);
    const taken = paths.find((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken) throw new UsageError(fileProblem(taken, { code: 'EEXIST' }));
    return await makeFolder(folder);
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(fileProblem(folder, error));
  }
}

/** Writes a table per channel and returns their paths. Nothing is overwritten, and a failure leaves none. */
export async function exportCsv(
  recording: Recording,
  folder: string,
  progress: (share: number) => void,
): Promise<string[]> {
  const tables = tablesFor(recording.channels);
  const paths = [...tables.values()].map(({ name }) => join(folder, name));
  const made = await prepareFolder(folder, paths);
  let begun = false;
  const write = (drafts: string): Promise<void> => {
    begun = true;
    return fill(recording, tables, drafts, progress);
  };
  await writeWhole(folder, write, made).catch((error: unknown) => {
    if (error instanceof UsageError) throw error;
    throw new (begun ? Error : UsageError)(fileProblem(folder, error), { cause: error });
  });
  return paths;
}
