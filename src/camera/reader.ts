/** Fetches, decodes and draws for one console, in a process of its own. It draws a frame only when asked for one. */
import { messageOf } from '../base/errors.js';
import type { Pose } from '../devices/travel.js';
import { sharedNow } from './clock.js';
import { Artist, resolutionOf } from './drawing/artist.js';
import { type Extent, turned } from './drawing/pixels.js';
import { STALE_MS } from './freshness.js';
import { Latest } from './latest.js';
import { type FromReader, STATUS_EVERY_MS, type ToReader } from './reader-messages.js';
import { saveBeside } from './save.js';
import { networkSource } from './sources/network.js';
import { simSource } from './sources/sim.js';
import type { Source } from './sources/source.js';
import { sshSource } from './sources/ssh.js';

type Message<Type> = Extract<ToReader, { type: Type }>;

/** A picture that stands still is drawn again this often, in case the screen was repainted. */
const REDRAW_MS = 2000;
const CHECK_EVERY_MS = 50;

export class Reader {
  readonly #latest: Latest;
  readonly #artist = new Artist();
  #want: Message<'want'> | undefined;
  #resolution: Extent = { width: 64, height: 64 };
  #pose: Pose = { xM: 0, yM: 0, headingRad: 0 };
  #drawn = { what: '', atMs: 0 };
  #working = false;

  constructor(
    private readonly start: Message<'start'>,
    private readonly send: (message: FromReader) => void,
  ) {
    const work = (): void => void this.#work();
    this.#latest = new Latest(this.#source(), start.camera.max_fps, work);
    setInterval(work, CHECK_EVERY_MS);
    setInterval(() => send({ type: 'status', trouble: this.#latest.trouble }), STATUS_EVERY_MS);
  }

  take(message: Exclude<ToReader, { type: 'start' }>): void {
    if (message.type === 'pose') return void (this.#pose = message.pose);
    if (message.type === 'save') return void this.#save(message);
    this.#want = message;
    this.#resolution = turned(resolutionOf(message.canvas), this.start.camera.rotate);
    void this.#work();
  }

  #source(): Source {
    const { camera, host } = this.start;
    if (camera.url === 'sim') return simSource(() => this.#pose, camera.max_fps);
    return host ? sshSource(host, camera, () => this.#resolution) : networkSource(camera);
  }

  async #work(): Promise<void> {
    const want = this.#want;
    if (!want || this.#working) return;
    this.#working = true;
    await this.#latest.advance();
    await this.#draw(want);
    this.#working = false;
  }

  async #draw(want: Message<'want'>): Promise<void> {
    if (!this.#latest.frame) return;
    const { serial, shot, pixels } = this.#latest.frame;
    const [{ canvas, transitMs }, nowMs] = [want, sharedNow()];
    const grey = nowMs - shot.bornAtMs + transitMs > STALE_MS;
    const what = `${canvas.generation} ${serial} ${grey}`;
    if (what === this.#drawn.what && nowMs - this.#drawn.atMs < REDRAW_MS) return;
    this.#drawn = { what, atMs: nowMs };
    const pieces = await this.#artist.draw(pixels, { ...this.start.camera, grey }, canvas, nowMs);
    if (this.#want === want) this.#want = undefined;
    this.send({
      type: 'drawn',
      generation: canvas.generation,
      serial,
      bornAtMs: shot.bornAtMs,
      grey,
      pieces,
    });
  }

  async #save({ serial, recording }: Message<'save'>): Promise<void> {
    try {
      this.send({ type: 'saved', ok: true, text: await saveBeside(recording, this.#latest.shotOf(serial)) });
    } catch (error) {
      this.send({ type: 'saved', ok: false, text: messageOf(error) });
    }
  }
}
