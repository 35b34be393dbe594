import { appendFileSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProblem, UsageError } from '../base/errors.js';
import { indexes } from '../base/range.js';
import { hex, printable } from '../base/text.js';
import { contentOf, type Recording } from './reader.js';

const FLUSH_AT_CHARACTERS = 32 * 1024;
const MAX_LIST_COLUMNS = 16;
const MAX_COLUMNS = 1000;

interface Schema {
  properties?: Record<string, Schema>;
  items?: Schema;
  maxItems?: number;
  anyOf?: Schema[];
  unit?: string;
  contentEncoding?: string;
}

interface Column {
  readonly path: readonly (string | number)[];
  readonly unit: string | undefined;
  readonly bytes: boolean;
}

/** The columns come from the schema in the file, so a table has the same ones from its first row on. */
function* columnsOf(outer: Schema, path: Column['path'] = []): Generator<Column> {
  const schema = { ...outer.anyOf?.[0], ...outer };
  if (schema.properties) {
    for (const [name, field] of Object.entries(schema.properties)) yield* columnsOf(field, [...path, name]);
  } else if (schema.items && schema.maxItems) {
    for (const index of indexes(Math.min(schema.maxItems, MAX_LIST_COLUMNS)))
      yield* columnsOf(schema.items, [...path, index]);
  } else {
    const bytes = schema.contentEncoding === 'base64';
    yield { path, unit: bytes ? 'hex' : schema.unit, bytes };
  }
}

function columnsIn(jsonSchema: string): Column[] {
  const columns: Column[] = [];
  try {
    for (const column of columnsOf(JSON.parse(jsonSchema) as Schema))
      if (columns.push(column) >= MAX_COLUMNS) break;
    return columns;
  } catch {
    // The schema is damaged: each message goes into one column, whole.
    return [{ path: [], unit: undefined, bytes: false }];
  }
}

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. Numbers stay numbers. */
export function cell(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = printable(typeof value === 'string' ? value : JSON.stringify(value), Infinity).replace(
    /^\s*[=+\-@＝＋－＠]/,
    "'$&",
  );
  // Quoted at a semicolon too, which is the separator in many locales; what follows one is guarded as well.
  return /[",;]/.test(text) ? `"${text.replace(/;(?=[\s"]*[=+\-@])/g, ";'").replaceAll('"', '""')}"` : text;
}

function row(columns: readonly Column[], content: unknown): string {
  const cells = columns.map(({ path, bytes }) => {
    const value = path.reduce((inner, step) => (inner as Record<string, unknown> | null)?.[step], content);
    return bytes && typeof value === 'string' ? hex(Buffer.from(value, 'base64')) : cell(value);
  });
  return cells.join(',');
}

/** Writes a table per channel and returns their paths. Nothing is overwritten, and a failure leaves none. */
export function exportCsv(recording: Recording, folder: string, progress: (share: number) => void): string[] {
  const tables = new Map(
    [...recording.channels.values()].map(({ topic, jsonSchema }) => {
      const columns = columnsIn(jsonSchema);
      const names = columns.map(({ path, unit }) =>
        cell(`${path.join('.') || 'message'}${unit ? ` (${unit})` : ''}`),
      );
      const path = join(folder, `${topic.replace(/^\//, '').replace(/\W+/g, '-').slice(0, 100)}.csv`);
      return [topic, { path, columns, text: `time,elapsed (s),${names.join(',')}\r\n` }];
    }),
  );
  const paths = [...tables.values()].map(({ path }) => path);
  const taken = paths.find(existsSync);
  if (statSync(folder, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`${folder} is a file; name a folder`);
  if (taken) throw new UsageError(fileProblem(taken, { code: 'EEXIST' }));

  const created: string[] = [];
  try {
    mkdirSync(folder, { recursive: true });
    for (const path of paths) {
      // The byte-order mark makes spreadsheets read UTF-8.
      writeFileSync(path, '\ufeff', { flag: 'wx' });
      created.push(path);
    }
    for (const message of recording.messages()) {
      const table = tables.get(message.topic)!;
      const content = contentOf(message);
      if (content === undefined) continue;
      const elapsedMs = message.timeMs - recording.startMs;
      table.text += `${new Date(message.timeMs).toISOString()},${(elapsedMs / 1000).toFixed(4)},${row(table.columns, content)}\r\n`;
      if (table.text.length < FLUSH_AT_CHARACTERS) continue;
      appendFileSync(table.path, table.text);
      table.text = '';
      progress(elapsedMs / (recording.endMs - recording.startMs));
    }
    for (const { path, text } of tables.values()) appendFileSync(path, text);
  } catch (error) {
    for (const path of created) rmSync(path, { force: true });
    throw new (created.length > 0 ? Error : UsageError)(fileProblem(folder, error), { cause: error });
  }
  return paths;
}
