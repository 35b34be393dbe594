/**
 * A template is a command or an answer with placeholders. It can be filled in, and matched against bytes.
 * Matching goes from left to right and never back, so no template can make it slow.
 */
import { indexes } from '../../base/range.js';

export type Values = Readonly<Record<string, number>>;

/** `{_}` stands for a value that nobody wants, and `{*}` for anything. */
export const UNWANTED = '_';
export const ANYTHING = '*';

export interface Placeholder {
  readonly name: string;
  /** As it was written. */
  readonly text: string;
  /** The values that fit, in a binary frame. */
  readonly range?: readonly [least: number, most: number];
}

export interface Template {
  readonly placeholders: readonly Placeholder[];
  /** The size of a binary payload. With `{*}` it may be longer. */
  readonly length: number;
  fill(values?: Values, decimals?: number): Buffer;
  match(payload: Buffer): Values | undefined;
}

const TEXT_PLACEHOLDER = /\{([A-Za-z_]\w*|\*)\}/;
const NUMBER = /^ {0,8}[-+]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:e[-+]?\d{1,2})?/i;

export function textTemplate(source: string): Template {
  // Literal text at the even places, and names between.
  const pieces = source.split(TEXT_PLACEHOLDER);
  const names = pieces.filter((_, at) => at % 2 === 1);
  return {
    placeholders: names.map((name) => ({ name, text: `{${name}}` })),
    length: 0,
    fill(values = {}, decimals = 0) {
      const shown = (name: string): string =>
        name === ANYTHING ? '' : (values[name] ?? 0).toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
      return Buffer.from(pieces.map((piece, at) => (at % 2 === 0 ? piece : shown(piece))).join(''), 'latin1');
    },
    match(payload) {
      let rest = payload.toString('latin1');
      const values: Record<string, number> = {};
      for (const [at, piece] of pieces.entries()) {
        let taken: number;
        if (at % 2 === 0) taken = rest.startsWith(piece) ? piece.length : -1;
        else if (piece === ANYTHING) taken = pieces[at + 1] ? rest.indexOf(pieces[at + 1]!) : rest.length;
        else {
          const digits = NUMBER.exec(rest)?.[0];
          taken = digits?.length ?? -1;
          if (piece !== UNWANTED) values[piece] = Number(digits);
        }
        if (taken < 0) return undefined;
        rest = rest.slice(taken);
      }
      return rest.trim() === '' ? values : undefined;
    },
  };
}

interface Field extends Partial<Placeholder> {
  readonly size: number;
  write(value: number): Iterable<number>;
  /** `undefined` if these bytes are not this field. */
  read(bytes: Buffer, at: number): number | undefined;
}

function literal(byte: number): Field {
  return { size: 1, write: () => [byte], read: (bytes, at) => (bytes[at] === byte ? 0 : undefined) };
}

function integer(signed: boolean, bits: number, order: 'LE' | 'BE'): Field {
  const size = bits / 8;
  return {
    size,
    range: signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1],
    write(value) {
      const bytes = indexes(size).map((place) => (Math.round(value) >> (8 * place)) & 0xff);
      return order === 'LE' ? bytes : bytes.reverse();
    },
    read: (bytes, at) =>
      bytes[signed ? (`readInt${order}` as const) : (`readUInt${order}` as const)](at, size),
  };
}

/** A byte that gives the direction, and then the size. */
function directed(forward: number, back: number, most: number): Field {
  return {
    size: 2,
    range: [-most, most],
    write: (value) => [value < 0 ? back : forward, Math.round(Math.abs(value))],
    read(bytes, at) {
      if (bytes[at] === forward) return bytes[at + 1];
      return bytes[at] === back ? 0 - bytes[at + 1]! : undefined;
    },
  };
}

function fieldOf(text: string, largestByte: number): Field {
  if (/^(0x)?[\da-f]{2}$/i.test(text)) return literal(parseInt(text, 16));
  const [, name, type = ''] = /^\{([A-Za-z_]\w*|\*)(?::(.*))?\}$/.exec(text) ?? [];
  if (name === undefined)
    throw new RangeError(`"${text}" is not a byte; write two hex digits for each, with spaces between`);
  if (name === ANYTHING || (name === UNWANTED && /^\d\d?$/.test(type)))
    return { name, text, size: +type || 0, write: () => Buffer.alloc(+type || 0), read: () => 0 };
  const whole = /^([iu])(8|16|32)(le|be)?$/.exec(type);
  if (whole) return { name, text, ...integer(whole[1] === 'i', +whole[2]!, whole[3] === 'le' ? 'LE' : 'BE') };
  const pair = /^([\da-f]{2})\/(?!\1)([\da-f]{2})$/i.exec(type);
  if (pair) return { name, text, ...directed(parseInt(pair[1]!, 16), parseInt(pair[2]!, 16), largestByte) };
  throw new RangeError(
    `${text} needs a type, as in {${name}:i16}; use i8, u8, i16, u16, i32 or u32, with le for low byte first`,
  );
}

/** Throws a RangeError that names the fix. `largestByte` is 127 where the top bit marks an address. */
export function binaryTemplate(source: string, largestByte = 255): Template {
  const fields = source
    .trim()
    .split(/\s+/)
    .map((text) => fieldOf(text, largestByte));
  const length = fields.reduce((total, { size }) => total + size, 0);
  const open = fields.at(-1)!.name === ANYTHING;
  return {
    placeholders: fields.filter((field): field is Field & Placeholder => field.name !== undefined),
    length,
    fill: (values = {}) =>
      Buffer.from(fields.flatMap((field) => [...field.write(values[field.name ?? ''] ?? 0)])),
    match(payload) {
      if (open ? payload.length < length : payload.length !== length) return undefined;
      const values: Record<string, number> = {};
      let at = 0;
      for (const field of fields) {
        const value = field.read(payload, at);
        if (value === undefined) return undefined;
        if (field.range && field.name !== UNWANTED) values[field.name!] = value;
        at += field.size;
      }
      return values;
    },
  };
}
