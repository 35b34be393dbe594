/** An MJPEG stream, or a URL that gives one JPEG each time. */
import { get, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { get as getSecurely } from 'node:https';
import { messageOf } from '../../base/errors.js';
import { StampLag } from '../../safety/stamp-lag.js';
import { sharedNow } from '../clock.js';
import { BROKEN, NOT_JPEG } from '../jpeg.js';
import { MjpegParser } from './mjpeg.js';
import { connectionProblem, refuseStatus, type Sink, type Source, splitLogin } from './source.js';

const PAGE = "sent a web page; give the stream's own URL, such as /stream";

class Connection {
  readonly #lag = new StampLag();
  #isUstreamer = false;

  constructor(
    private readonly address: string,
    private readonly everyMs: number,
    private readonly last: { stampMs: number },
    private readonly sink: Sink,
    private readonly signal: AbortSignal,
  ) {}

  ask(): void {
    if (this.signal.aborted) return;
    const { url, headers } = splitLogin(this.address);
    if (this.#isUstreamer) url.searchParams.set('extra_headers', '1');
    const askedAtMs = sharedNow();
    // Small servers announce keep-alive and then hang up, so each request has a connection of its own.
    const options = { agent: false, headers: { ...headers, 'cache-control': 'no-cache' } };
    const request = (url.protocol === 'https:' ? getSecurely : get)(url, options, (response) =>
      this.#read(response, askedAtMs),
    );
    const abort = (): unknown => request.destroy();
    this.signal.addEventListener('abort', abort);
    request.on('close', () => this.signal.removeEventListener('abort', abort));
    request.on('error', (error) => this.sink.failed(connectionProblem(error)));
  }

  #read(response: IncomingMessage, askedAtMs: number): void {
    // With no camera, ustreamer sends a blank picture. It says so only in headers that have to be asked for.
    if (
      !this.#isUstreamer &&
      response.headers['set-cookie']?.some((cookie) => cookie.startsWith('stream_client'))
    ) {
      this.#isUstreamer = true;
      response.destroy();
      return this.ask();
    }
    const { statusCode = 0, headers } = response.on('error', (error) =>
      this.sink.failed(connectionProblem(error)),
    );
    const type = headers['content-type'] ?? '';
    if (statusCode !== 200) refuseStatus(this.sink, statusCode, headers['www-authenticate']);
    else if (/^text\/html/i.test(type)) this.sink.failed(PAGE);
    else this.#readFrames(response, askedAtMs, /^multipart\//i.test(type));
  }

  /** ffmpeg does not call its stream multipart, so any answer may hold many frames. */
  #readFrames(response: IncomingMessage, askedAtMs: number, multipart: boolean): void {
    const parser = new MjpegParser();
    let count = 0;
    response.on('data', (chunk: Buffer) => {
      try {
        for (const { jpeg, headers, atMs } of parser.push(chunk, sharedNow())) {
          const single = count++ === 0 && !multipart;
          if (jpeg) this.#take(jpeg, single ? response.headers : headers, single ? askedAtMs : atMs);
          else this.sink.trouble(BROKEN);
        }
      } catch (error) {
        this.sink.failed(messageOf(error));
      }
    });
    response.on('end', () => {
      if (count === 0) this.sink.failed(parser.inFrame ? BROKEN : NOT_JPEG);
      else if (multipart) this.sink.failed('ended the stream');
      else setTimeout(() => this.ask(), Math.max(0, askedAtMs + this.everyMs - sharedNow()));
    });
  }

  /** Most servers stamp each frame. That shows one that was queued on its way, and one that is only a repeat. */
  #take(image: Buffer, headers: IncomingHttpHeaders, atMs: number): void {
    if (headers['x-ustreamer-online'] === 'false') return this.sink.trouble('has no signal; check its cable');
    const stampMs = 1000 * Number(headers['x-timestamp']);
    if (!Number.isFinite(stampMs) || stampMs === 0) return this.sink.shot({ image, bornAtMs: atMs });
    if (stampMs === this.last.stampMs) return;
    this.last.stampMs = stampMs;
    this.sink.shot({ image, bornAtMs: atMs - this.#lag.lagMs(stampMs, atMs) });
  }
}

export function httpSource(url: string, maxFps: number): Source {
  // It outlasts a connection, since the server of a frozen camera greets each new one with its last frame.
  const last = { stampMs: 0 };
  return {
    patienceMs: 3000,
    open: (sink, signal) => new Connection(url, 1000 / maxFps, last, sink, signal).ask(),
  };
}
