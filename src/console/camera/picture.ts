/**
 * Keeps the reader's drawings in the camera's box on the screen. They go straight to the terminal, in slices
 * between its pings: through Ink and the painter a frame would go out in one piece, ahead of a ping or the bar.
 */
import equal from 'fast-deep-equal';
import { now } from '../../base/time.js';
import { sharedNow } from '../../camera/clock.js';
import {
  type Area,
  CELL_SIZE_QUERY,
  erasing,
  GRAPHICS_QUERY,
  moveTo,
  REMOVE_IMAGES,
} from '../../camera/drawing/codes.js';
import { Freshness, STALE_MS } from '../../camera/freshness.js';
import { Trickle } from '../../camera/link/trickle.js';
import type { Drawn, ToReader } from '../../camera/reader-messages.js';
import type { CameraSettings } from '../../config/camera.js';
import { coloursFor } from '../paint/colours.js';
import { glyphsFor } from '../paint/glyphs.js';
import type { PingListener, Terminal } from '../terminal/modes.js';

/** An old picture that the reader has not greyed by then is erased. */
const ERASE_AFTER_MS = STALE_MS + 600;
/** The two escape sequences that the query begins and ends with. */
const UNPRINTED = 4;

export interface Surroundings {
  readonly terminal: Pick<Terminal, 'write' | 'backedUp' | 'entered' | 'graphics' | 'cell'>;
  /** Where the picture belongs now, if anywhere. */
  box(): Area | undefined;
  /** Whether the terminal's pings measure the operator's link. */
  measured(): boolean;
  /** Tells whether there was a reader to take it. */
  ask(message: ToReader): boolean;
}

export class Picture implements PingListener {
  /** The last frame that was written whole. */
  shown: Omit<Drawn, 'pieces'> | undefined;
  readonly #freshness = new Freshness();
  readonly #trickle: Trickle;
  readonly #look = { colours: coloursFor(process.env), unicode: glyphsFor(process.env) !== 'ascii' };
  #writing: Drawn | undefined;
  #place: { readonly box: Area | undefined; readonly graphics: boolean } = {
    box: undefined,
    graphics: false,
  };
  #ownText = '';
  #generation = 0;
  #asked = false;
  #queried = false;

  constructor(
    private readonly settings: CameraSettings,
    private readonly around: Surroundings,
  ) {
    const { terminal } = around;
    this.#trickle = new Trickle(1000 * settings.max_kb_per_s, {
      ready: () => this.#box() !== undefined && !terminal.backedUp,
      write: (text) => this.#write(text),
      finished: (whole) => (whole ? this.#written() : this.startOver()),
    });
  }

  get ageMs(): number | null {
    return this.#freshness.ageMs(sharedNow(), this.#transitMs);
  }

  get fresh(): boolean {
    return this.#freshness.isFresh(sharedNow(), this.#transitMs);
  }

  get framesPerS(): number {
    return this.#freshness.framesPerS(sharedNow());
  }

  /** Call every BEAT_MS. */
  tick(): void {
    const [measured, box] = [this.around.measured(), this.#box()];
    this.#trickle.pacer.fixedRate = measured ? undefined : 1000 * this.settings.unmeasured_kb_per_s;
    if (box && measured && !this.#queried) this.#query(box);
    if (box && this.shown?.grey === false && this.ageMs! > ERASE_AFTER_MS && !this.#trickle.busy) {
      this.shown = undefined;
      this.startOver();
      this.#trickle.load(erasing(box));
    }
    if (!measured) this.#trickle.beat();
    this.#want();
  }

  aroundPing(ping: () => number): void {
    if (this.#trickle.pacer.fixedRate === undefined) this.#trickle.beat(ping);
    else ping();
  }

  answered(sentAtMs: number): void {
    this.#trickle.pacer.answered(sentAtMs, now());
  }

  wrote(text: string): void {
    if (text === this.#ownText) return;
    if (this.around.measured()) this.#trickle.giveWay(Buffer.byteLength(text));
    // Pixels lie over the text, so they go with the very frame that moves their box.
    if (this.#place.graphics) this.#box();
  }

  take(drawn: Drawn): void {
    if (drawn.generation !== this.#generation) return;
    this.#asked = false;
    this.#writing = drawn;
    this.#trickle.load(drawn.pieces);
  }

  /** Gives up the frame that is on its way. The next one clears the box first. */
  startOver(): void {
    if (this.#place.graphics && this.around.terminal.entered) this.#write(REMOVE_IMAGES);
    this.#trickle.load([]);
    this.#writing = undefined;
    this.#asked = false;
    this.#generation++;
  }

  /** Erases the picture, since one that stayed could pass for live. */
  close(): void {
    const box = this.#box();
    this.startOver();
    if (box) this.around.terminal.write(erasing(box).join(''));
    this.#place = { box: undefined, graphics: false };
  }

  #write(text: string): void {
    this.around.terminal.write((this.#ownText = text));
  }

  get #transitMs(): number {
    return this.#trickle.pacer.roundTripMs / 2;
  }

  /** It is looked up before every slice, and the frame is given up if it has moved. */
  #box(): Area | undefined {
    const { terminal } = this.around;
    const box = terminal.entered ? this.around.box() : undefined;
    const place = { box, graphics: terminal.graphics && this.around.measured() };
    if (!equal(place, this.#place)) this.startOver();
    this.#place = place;
    return box;
  }

  /** A terminal that does not know the question may print it, so it is asked inside the box, which is then cleared. */
  #query(box: Area): void {
    if (this.#look.colours === 'none' || box.width < GRAPHICS_QUERY.length - UNPRINTED) return;
    this.#queried = true;
    this.around.terminal.write(moveTo(box.column, box.row) + CELL_SIZE_QUERY + GRAPHICS_QUERY);
    this.startOver();
  }

  #written(): void {
    if (this.#writing) {
      this.shown = this.#writing;
      this.#freshness.shown(this.shown.bornAtMs, sharedNow());
    }
    this.#writing = undefined;
    // The ping that this slice may be ahead of goes first.
    setImmediate(() => this.#want());
  }

  #want(): void {
    const { box, graphics } = this.#place;
    if (!box || this.#asked || this.#trickle.busy) return;
    const { frameBytes, pieceBytes } = this.#trickle.pacer;
    const { cell } = this.around.terminal;
    const canvas = {
      generation: this.#generation,
      box,
      cell,
      ...this.#look,
      graphics,
      frameBytes,
      pieceBytes,
    };
    this.#asked = this.around.ask({ type: 'want', canvas, transitMs: this.#transitMs });
  }
}
