/** Keeps one robot's flood of messages from taking the time that the others need. */
import { Duplex, Transform } from 'node:stream';
import { now, sleep } from '../base/time.js';

/** A controller sends about 40 lines a second, of 30 KiB in all. */
const LINES_A_SECOND = 400;
/** A line counts once more for each time that it is this long. */
const LINE_BYTES = 2048;
/** How much may come at once after a quiet time. It holds the longest valid message. */
const BURST_LINES = 200;
const WAIT_MS = 20;

/** Passes bytes on at a bounded rate. The rest waits at the sender, so that only its own link falls behind. */
export function throttle(): Transform {
  let allowance = BURST_LINES;
  let atMs = now();
  async function pass(stream: Transform, chunk: Buffer): Promise<void> {
    for (let start = 0; start < chunk.length && !stream.destroyed;) {
      allowance = Math.min(BURST_LINES, allowance + ((now() - atMs) * LINES_A_SECOND) / 1000);
      atMs = now();
      let end = start;
      while (end < chunk.length && allowance > 0) {
        const next = chunk.indexOf(0x0a, end) + 1 || chunk.length;
        allowance -= (chunk[next - 1] === 0x0a ? 1 : 0) + (next - end) / LINE_BYTES;
        end = next;
      }
      if (end > start) stream.push(chunk.subarray(start, end));
      start = end;
      if (start < chunk.length) await sleep(WAIT_MS);
    }
  }
  return new Transform({
    transform(chunk: Buffer, _, done) {
      pass(this, chunk).then(() => done(), done);
    },
  });
}

/** The same connection, with what it brings throttled. */
export function throttled(socket: Duplex): Duplex {
  const input = socket.pipe(throttle());
  const stream = new Duplex({
    read() {},
    write: (chunk: Buffer, _, done) => void socket.write(chunk, () => done()),
    destroy(error, done) {
      socket.destroy();
      input.destroy();
      done(error);
    },
  });
  const close = (): unknown => stream.destroy();
  // A goodbye that has been read still gets through.
  socket.on('error', () => {}).on('close', () => input.end());
  input
    .on('data', (chunk: Buffer) => stream.push(chunk))
    .on('error', close)
    .on('end', close);
  return stream;
}
