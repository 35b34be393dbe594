/** A camera on loopback whose frames carry their number, and ways to read a picture off an emulated screen. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { jpegOf } from '../../src/camera/codec.js';

export const FRAME_MS = 1000 / 30;
const BAND_SHARE = 0.25;

/** The eight corners of the colour cube, which survive any scaling and any palette. */
const corner = (digit) => [1, 2, 4].map((bit) => (digit & bit ? 255 : 0));

/** A textured, grainy scene that moves. The two halves of its lowest quarter give the number in base 8. */
export function scene(number, width, height) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v, grain] = [
        x / width + number / 64,
        y / height,
        ((x * 7919 + y * 104_729 + number) % 23) - 11,
      ];
      const wave = (a, b) =>
        128 + 60 * Math.sin(2 * Math.PI * a * u + b * v) + 40 * Math.sin(29 * v * u) + grain;
      const colour =
        v < 1 - BAND_SHARE
          ? [wave(2, 9), wave(3, 5), wave(5, 2)]
          : corner(2 * x < width ? number >> 3 : number);
      data.set(colour, 4 * (y * width + x));
    }
  }
  return { width, height, data };
}

export async function filmOf(count, width, height) {
  const frames = [];
  for (let number = 0; number < count; number++) frames.push(await jpegOf(scene(number, width, height)));
  return frames;
}

export class FakeCamera {
  /** When each frame was last sent. */
  sentAtMs = [];
  requests = [];
  /** While true, streams stay open and nothing is sent. */
  frozen = false;
  /** Answers in place of the camera. */
  answer = undefined;
  #streams = new Set();
  #number = 0;

  constructor(frames) {
    this.frames = frames;
  }

  /** `/stream` is MJPEG, and any other path gives one frame. */
  async listen() {
    this.server = createServer((request, response) => {
      this.requests.push(request);
      if (this.answer) return this.answer(request, response);
      if (!request.url.startsWith('/stream')) return response.end(this.frames[this.#number]);
      response.writeHead(200, { 'content-type': 'multipart/x-mixed-replace; boundary=frame' });
      this.#streams.add(response.on('close', () => this.#streams.delete(response)));
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.host = `127.0.0.1:${this.server.address().port}`;
    this.url = `http://${this.host}/stream`;
    this.timer = setInterval(() => this.frozen || this.#shoot(), FRAME_MS);
    return this;
  }

  get watchers() {
    return this.#streams.size;
  }

  close() {
    clearInterval(this.timer);
    this.server.close();
    this.server.closeAllConnections();
  }

  #shoot() {
    const frame = this.frames[(this.#number = (this.#number + 1) % this.frames.length)];
    this.lastAtMs = this.sentAtMs[this.#number] = performance.now();
    const head = `--frame\r\nContent-Type: image/jpeg\r\nContent-Length: ${frame.length}\r\n\r\n`;
    for (const stream of this.#streams)
      stream.write(Buffer.concat([Buffer.from(head), frame, Buffer.from('\r\n')]));
  }
}

function backgroundOf(cell) {
  const value = cell.getBgColor();
  if (cell.isBgRGB()) return [value >> 16, (value >> 8) & 255, value & 255];
  if (!cell.isBgPalette() || value < 16) return undefined;
  if (value >= 232) return Array(3).fill(8 + 10 * (value - 232));
  return [36, 6, 1].map((step) => [0, 95, 135, 175, 215, 255][Math.floor((value - 16) / step) % 6]);
}

/** The rows of a picture in half blocks, as each cell's lower colour. All else on the screen has basic colours. */
export function pictureOn(emulator) {
  const [buffer, rows] = [emulator.buffer.active, []];
  const cell = buffer.getNullCell();
  for (let y = 0; y < emulator.rows; y++) {
    const [line, row] = [buffer.getLine(y), []];
    for (let x = 0; x < emulator.cols; x++) row.push(backgroundOf(line.getCell(x, cell)));
    if (row.some(Boolean)) rows.push(Object.assign(row.filter(Boolean), { y, x: row.findIndex(Boolean) }));
  }
  return rows;
}

export const isGrey = (rows) => rows.flat().every(([red, green, blue]) => red === green && green === blue);

function numberIn(row) {
  const digit = (share) =>
    row[Math.floor(row.length * share)].reduce((sum, value, bit) => sum + (value > 127 ? 1 << bit : 0), 0);
  return 8 * digit(0.25) + digit(0.75);
}

/** The number of the frame on the screen. There is none while its last rows are being drawn. */
export function numberOn(emulator) {
  const [above, last] = pictureOn(emulator).slice(-2);
  const whole = last && last.length === above.length && numberIn(last) === numberIn(above);
  return whole ? numberIn(last) : undefined;
}
