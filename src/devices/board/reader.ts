/** Cuts a stream of bytes into a profile's frames. What it holds back, and its work for each byte, are bounded. */
import type { Form, Message, Protocol } from './protocol.js';

export const MAX_LINE_BYTES = 512;
/** A length byte, with a head and a tail. */
const MAX_FRAME_BYTES = 260;

export interface Frame {
  readonly bytes: Buffer;
  /** `undefined` if it is none of the forms. */
  readonly message: Message | undefined;
}

export interface Reader {
  push(chunk: Uint8Array): Frame[];
}

function lineIn(line: Buffer, forms: readonly Form[]): Message | undefined {
  for (const { meaning, template } of forms) {
    const values = template.match(line);
    if (values) return { ...meaning, values };
  }
  return undefined;
}

/** Any byte of `ends` ends a line. Empty lines are frames only if `blanks` is set. */
function lineReader(forms: readonly Form[], ends: readonly number[], blanks: boolean): Reader {
  let held: number[] = [];
  let overlong = false;
  return {
    push(chunk) {
      const frames: Frame[] = [];
      for (const byte of chunk) {
        const ended = ends.includes(byte);
        if (!ended && held.push(byte) < MAX_LINE_BYTES) continue;
        if (held.length > 0 || blanks) {
          const bytes = Buffer.from(held);
          frames.push({ bytes, message: ended && !overlong ? lineIn(bytes, forms) : undefined });
        }
        [held, overlong] = [[], !ended];
      }
      return frames;
    },
  };
}

function frameAt(bytes: Buffer, at: number, forms: readonly Form[]): Frame | undefined {
  for (const { meaning, template, framing, request } of forms) {
    const { head, tail, lengthAt, seal } = framing!;
    const length = lengthAt ? lengthAt(bytes, at) : template.length;
    if (length === undefined || at + head + length + tail > bytes.length) continue;
    const payload = bytes.subarray(at + head, at + head + length);
    const values = template.match(payload);
    const whole = values && bytes.subarray(at, at + head + length + tail);
    if (whole && seal(payload, request).equals(whole))
      return { bytes: whole, message: { ...meaning, values } };
  }
  return undefined;
}

/** Finds the frames in some bytes. What lies between them goes to `between`, and the end is left over. */
function scan(bytes: Buffer, forms: readonly Form[], between: (bytes: Buffer) => Frame[]): [Frame[], Buffer] {
  const frames: Frame[] = [];
  let from = 0;
  for (let at = 0; at < bytes.length; at = Math.max(at + 1, from)) {
    const frame = frameAt(bytes, at, forms);
    if (!frame) continue;
    frames.push(...between(bytes.subarray(from, at)), frame);
    from = at + frame.bytes.length;
  }
  return [frames, bytes.subarray(from)];
}

const noise = (bytes: Buffer): Frame[] => (bytes.length > 0 ? [{ bytes, message: undefined }] : []);

/** An acknowledgement has no checksum and may be the first byte of an answer, so it is looked for last. */
function binaryReader(all: readonly Form[]): Reader {
  const bare = all.filter(({ meaning }) => meaning.type === 'ack' || meaning.type === 'refusal');
  const forms = all.filter((form) => !bare.includes(form));
  const sizes = forms.map(({ template, framing }) =>
    framing!.lengthAt ? MAX_FRAME_BYTES : template.length + framing!.tail,
  );
  const keptBytes = Math.max(1, ...sizes) - 1;
  const between = (bytes: Buffer): Frame[] => {
    const [frames, rest] = scan(bytes, bare, noise);
    return [...frames, ...noise(rest)];
  };
  let held: Buffer = Buffer.alloc(0);
  return {
    push(chunk) {
      const [frames, rest] = scan(Buffer.concat([held, chunk]), forms, between);
      const cut = Math.max(0, rest.length - keptBytes);
      held = rest.subarray(cut);
      return [...frames, ...between(rest.subarray(0, cut))];
    },
  };
}

/** Reads what a board says. Many echo their commands, and an echo must never pass for an answer. */
export function replyReader({ isText, commands, replies, lineEnd }: Protocol): Reader {
  if (!isText) return binaryReader(replies);
  const numbered = commands.filter(({ meaning }) => meaning.type === 'drive');
  const constant = commands.filter((form) => !numbered.includes(form));
  return lineReader([...constant, ...replies, ...numbered], [0x0a, 0x0d, lineEnd.at(-1)!], false);
}

/** Reads what a board is sent, as its firmware would. */
export function commandReader({ isText, commands, lineEnd }: Protocol): Reader {
  if (!isText) return binaryReader(commands);
  const reader = lineReader(commands, [lineEnd.at(-1)!], true);
  const early = lineEnd.subarray(0, -1);
  return { push: (chunk) => reader.push(chunk.filter((byte) => !early.includes(byte))) };
}

/** What one whole frame means. */
export function meaningOf(protocol: Protocol, frame: Buffer, sent: boolean): Message | undefined {
  const forms = sent ? protocol.commands : protocol.replies;
  if (!protocol.isText) return scan(frame, forms, () => [])[0][0]?.message;
  const reader = sent ? commandReader(protocol) : replyReader(protocol);
  return reader.push(sent ? frame : Buffer.concat([frame, protocol.lineEnd])).at(-1)?.message;
}
