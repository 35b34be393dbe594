/** Keeps a source open, and of its frames only the newest. */
import { messageOf } from '../base/errors.js';
import { sharedNow } from './clock.js';
import { STALE_MS } from './freshness.js';
import { checkJpeg } from './jpeg.js';
import type { Shot, Sink, Source } from './sources/source.js';

/** The waits before each further try. The last one repeats. */
const RETRY_MS = [250, 500, 1000];
const LATE = "its frames come over 1 s late; lower the camera's resolution or rate";

export class Feed {
  /** It has passed the limits, and has not been decoded. */
  newest: Shot | undefined;
  /** Why no frames come. Empty while they do, and until the first try has failed. */
  trouble = '';
  #failures = 0;

  constructor(
    private readonly source: Source,
    private readonly changed: () => void,
  ) {
    this.#open();
  }

  #open(): void {
    const ending = new AbortController();
    let said = '';
    const trouble = (text: string): void => {
      if (ending.signal.aborted) return;
      this.trouble = said = text;
      this.changed();
    };
    const failed = (text: string, retryMs = RETRY_MS[this.#failures] ?? RETRY_MS.at(-1)!): void => {
      if (ending.signal.aborted) return;
      trouble(text);
      clearTimeout(silence);
      ending.abort();
      this.#failures++;
      setTimeout(() => this.#open(), retryMs);
    };
    // A new connection also gets rid of whatever is queued on this one.
    const { patienceMs } = this.source;
    const silence = setTimeout(() => failed(said || `sent no frame for ${patienceMs / 1000} s`), patienceMs);
    const alive = (): void => void (ending.signal.aborted || silence.refresh());
    const shot = (next: Shot): void => {
      if (ending.signal.aborted) return;
      try {
        if (Buffer.isBuffer(next.image)) checkJpeg(next.image);
      } catch (error) {
        return trouble(messageOf(error));
      }
      this.newest = next;
      if (sharedNow() - next.bornAtMs > STALE_MS) return trouble(LATE);
      this.#failures = 0;
      alive();
      trouble('');
    };
    const sink: Sink = { shot, trouble, failed, alive };
    try {
      this.source.open(sink, ending.signal);
    } catch (error) {
      failed(messageOf(error));
    }
  }
}
