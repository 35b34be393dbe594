/** The robot's end of a camera over ssh. It shrinks each frame to what the link allows, and paces it with pings. */
import type { Readable, Writable } from 'node:stream';
import { messageOf } from '../base/errors.js';
import { now } from '../base/time.js';
import { readMessages } from '../client/protocol/messages.js';
import { type CameraSettings, cameraFor } from '../config/camera.js';
import { BEAT_MS } from '../safety/hand.js';
import { sharedNow } from './clock.js';
import { jpegOf } from './codec.js';
import { Ladder, SHRINK } from './drawing/ladder.js';
import { AS_IT_IS, type Extent, fitted, resampled } from './drawing/pixels.js';
import { type Frame, Latest } from './latest.js';
import { type FromRelay, MAX_LINE_BYTES, type ToRelay, toRelay } from './link/relay-messages.js';
import { Trickle } from './link/trickle.js';
import { saveBeside } from './save.js';
import { networkSource } from './sources/network.js';

/** With no word from the reader for this long, the link is taken to be dead. */
const GIVE_UP_MS = 15_000;
const MOST_UNANSWERED = 64;
/** Encoding takes the robot's processor, so a frame that has to be made smaller gets at most this width. */
const MOST_ENCODED_WIDTH = 400;

const line = (message: FromRelay): string => `${JSON.stringify(message)}\n`;

class Relay {
  readonly #latest: Latest;
  readonly #trickle: Trickle;
  readonly #ladder = new Ladder();
  #reader: (Extent & { readonly clockAheadMs: number }) | undefined;
  #unanswered = 0;
  #working = false;
  #told = '';

  constructor(
    camera: CameraSettings,
    private readonly output: Writable,
  ) {
    const work = (): void => void this.#work();
    this.#latest = new Latest(networkSource(camera), camera.max_fps, work);
    this.#trickle = new Trickle(1000 * camera.max_kb_per_s, {
      ready: () => output.writableLength === 0,
      write: (text) => output.write(text),
      finished: () => setImmediate(work),
    });
    setInterval(() => this.#beat(), BEAT_MS);
  }

  take(message: Exclude<ToRelay, { type: 'start' }>): void {
    if (message.type === 'save') return void this.#save(message.serial, message.recording);
    this.#unanswered = 0;
    this.#trickle.pacer.answered(message.sentMs, now());
    // This leaves out the pong's own time on the way, so a frame can look older than it is, but never newer.
    this.#reader = { ...message, clockAheadMs: message.atMs - sharedNow() };
  }

  #beat(): void {
    if (++this.#unanswered > MOST_UNANSWERED) return;
    this.#trickle.beat(() => {
      const sentMs = Math.round(now());
      this.output.write(line({ type: 'ping', sentMs }));
      return sentMs;
    });
    const { trouble } = this.#latest;
    if (trouble !== this.#told) this.output.write(line({ type: 'trouble', text: (this.#told = trouble) }));
  }

  async #work(): Promise<void> {
    const reader = this.#reader;
    if (!reader || this.#working || this.#trickle.busy) return;
    this.#working = true;
    if (await this.#latest.advance()) {
      const frame = this.#latest.frame!;
      const { frameBytes, pieceBytes } = this.#trickle.pacer;
      const { data } = await this.#ladder.fit(frameBytes, now(), (rung) => shrunk(frame, reader, rung));
      const pieces: string[] = [];
      for (let at = 0, step = 2 * pieceBytes; at < data.length; at += step)
        pieces.push(
          line({ type: 'piece', ...(at === 0 && { first: true }), data: data.slice(at, at + step) }),
        );
      const bornAtMs = frame.shot.bornAtMs + reader.clockAheadMs;
      this.#trickle.load([...pieces, line({ type: 'frame', serial: frame.serial, bornAtMs })]);
    }
    this.#working = false;
  }

  async #save(serial: number, recording: string): Promise<void> {
    try {
      const text = await saveBeside(recording, this.#latest.shotOf(serial));
      this.output.write(line({ type: 'saved', ok: true, text }));
    } catch (error) {
      this.output.write(line({ type: 'saved', ok: false, text: messageOf(error) }));
    }
  }
}

/** The top rung is the camera's own frame, which needs no encoding. */
async function shrunk(
  { shot, pixels }: Frame,
  room: Extent,
  rung: number,
): Promise<{ data: string; bytes: number }> {
  const most = Math.min(pixels.width, fitted(pixels, room).width, MOST_ENCODED_WIDTH);
  const extent = fitted(pixels, { width: most * SHRINK ** (rung - 1), height: Infinity });
  const jpeg =
    rung === 0 && Buffer.isBuffer(shot.image)
      ? shot.image
      : await jpegOf(resampled(pixels, extent, AS_IT_IS));
  const data = jpeg.toString('base64');
  return { data, bytes: data.length };
}

/** Resolves when the reader has hung up or fallen silent. */
export function runRelay(input: Readable, output: Writable): Promise<void> {
  return new Promise((resolve) => {
    let relay: Relay | undefined;
    const silence = setTimeout(resolve, GIVE_UP_MS);
    input.on('end', resolve).on('error', () => resolve());
    output.on('error', () => resolve());
    // A login script may have left a line unfinished.
    output.write('\n');
    readMessages(input, toRelay, MAX_LINE_BYTES, (message) => {
      silence.refresh();
      if (message?.type !== 'start') return void (message && relay?.take(message));
      const camera = cameraFor(undefined, message.camera);
      if (camera) relay ??= new Relay(camera, output);
      else
        output.write(
          line({ type: 'trouble', text: 'the robot cannot read its settings; use one release at both ends' }),
        );
    });
  });
}
