/** One robot's camera in a console: its reader, its picture, its keys, and what `required` does to motion. */
import { basename } from 'node:path';
import type { FromReader } from '../../camera/reader-messages.js';
import type { Attachment } from '../../client/attachment.js';
import type { CameraSettings } from '../../config/camera.js';
import { BEAT_MS } from '../../safety/hand.js';
import type { KeyContext } from '../keys/key-context.js';
import type { CameraControls } from '../keys/requests.js';
import type { Display } from '../session.js';
import type { CameraView } from '../view/view.js';
import { Picture } from './picture.js';
import { ReaderProcess } from './reader-process.js';

const READER_LOST = 'its reader ended; starting another';
const MAX_NAME = 200;

interface Open {
  readonly reader: ReaderProcess;
  readonly picture: Picture;
  readonly timer: NodeJS.Timeout;
}

export class Camera implements CameraControls {
  readonly required: boolean;
  /** The host and port are all of the URL that can hold no secret. */
  readonly #place: string;
  #open: Open | undefined;
  #trouble = '';
  #large = false;
  #wasFresh = false;

  constructor(
    private readonly settings: CameraSettings,
    private readonly attachment: Attachment,
    private readonly context: KeyContext,
    private readonly screen: Display,
  ) {
    this.required = settings.required;
    this.#place = settings.url === 'sim' ? 'SIMULATED' : new URL(settings.url).host;
    attachment.client.on('state', () => this.#follow());
  }

  get fresh(): boolean {
    return this.#open?.picture.fresh ?? false;
  }

  get view(): CameraView {
    const { required, fresh } = this;
    const picture = this.#open?.picture;
    const figures = { ageMs: picture?.ageMs ?? null, framesPerS: picture?.framesPerS ?? 0 };
    return { place: this.#place, required, fresh, figures, large: this.#large, trouble: this.#trouble };
  }

  /** The reader runs only while the picture is wanted and the console is in use. */
  show(wanted: boolean): void {
    if (wanted && this.context.sender.running) this.#open ??= this.#start();
    else this.#stop();
  }

  toggle(): void {
    this.#large = !this.#large;
    this.screen.hurry();
  }

  save(): void {
    const [shown, recording] = [this.#open?.picture.shown, this.attachment.client.snapshot.recording.file];
    const asked =
      shown && recording && this.#open!.reader.send({ type: 'save', serial: shown.serial, recording });
    if (!asked) this.context.complaints.say('there is no picture to save');
  }

  #start(): Open {
    const { settings, screen, attachment } = this;
    const { sender } = this.context;
    const picture = new Picture(settings, {
      terminal: screen.terminal,
      box: () => screen.cameraBox?.(),
      measured: () => sender.hand.roundTripMs !== null,
      ask: (message): boolean => reader.send(message),
    });
    const reader = new ReaderProcess(
      { type: 'start', camera: settings, host: attachment.host },
      {
        message: (message) => (message.type === 'drawn' ? picture.take(message) : this.#hear(message)),
        lost: () => {
          this.#trouble = READER_LOST;
          // The next reader numbers its frames afresh.
          picture.shown &&= { ...picture.shown, serial: 0 };
          picture.startOver();
        },
      },
    );
    screen.terminal.pingListener = picture;
    sender.pingsBriskly = true;
    const tick = (): void => {
      picture.tick();
      this.#guard();
    };
    return { reader, picture, timer: setInterval(tick, BEAT_MS).unref() };
  }

  #stop(): void {
    if (!this.#open) return;
    const { reader, picture, timer } = this.#open;
    const { terminal } = this.screen;
    this.#open = undefined;
    this.#trouble = '';
    clearInterval(timer);
    reader.close();
    picture.close();
    if (terminal.pingListener === picture) terminal.pingListener = undefined;
    this.context.sender.pingsBriskly = false;
  }

  #hear(message: Exclude<FromReader, { type: 'drawn' }>): void {
    if (message.type === 'status') return void (this.#trouble = message.trouble);
    if (message.ok)
      this.attachment.client.send({ type: 'marker', picture: basename(message.text).slice(-MAX_NAME) });
    else this.context.complaints.say(`the picture was not saved: ${message.text}`);
  }

  #follow(): void {
    this.#guard();
    if (this.settings.url !== 'sim') return;
    const { devices, driven } = this.attachment.client.snapshot;
    const { pose = { xM: 0, yM: 0, headingRad: 0 } } = devices.find(({ id }) => id === driven) ?? {};
    this.#open?.reader.send({ type: 'pose', pose });
  }

  /** Disarming ends a program's motion and what was left on too, not only a held key. */
  #guard(): void {
    const { fresh } = this;
    const { requests, sender } = this.context;
    if (fresh !== this.#wasFresh) this.screen.hurry();
    this.#wasFresh = fresh;
    if (!this.required || fresh || !sender.running) return;
    const { inControl, mode } = requests.situation;
    if (inControl && mode === 'armed') requests.disarmFor('no fresh camera picture, and one is required');
  }
}
