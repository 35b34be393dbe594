import { within } from '../base/time.js';
import type { Client } from './client.js';
import type { Report } from './recovery/report.js';
import {
  afterDeath,
  type Ending,
  ESTOP_GRACE_MS,
  estopRig,
  FROZEN_AFTER_MS,
  killUnlessHeard,
} from './recovery/rescue.js';
import { type Whereabouts, whereaboutsOf } from './recovery/whereabouts.js';
import type { Host } from './ssh/ssh.js';

export type { Ending };

const ENDING_TIMEOUT_MS = 8000;
const LEAVE_GRACE_MS = 1500;
const FORWARD_ENDED = 'the forwarded socket closed';
const OUT_OF_REACH: Report = {
  ok: false,
  report: [
    'E-stop NOT DELIVERED: the devices are on another computer; run "roverdeck estop" there, or use the hardware e-stop',
  ],
};

/** The link to a controller on another machine, whose end of ssh sees to any death. */
export interface Remote {
  readonly host: Host;
  whyEnded(): string;
  /** E-stops the devices there after the controller or the link has ended. */
  estop(cause: string): Promise<Report>;
  close(): void;
}

export interface AttachmentOptions {
  /** Tells a controller that this process started to end. */
  readonly endOwned?: () => void;
  readonly remote?: Remote;
  /** Hears of the controller's end, and of each e-stop that is carried out after it. */
  readonly concluded?: (ending: Ending) => void;
}

/** A client that can move things, and so must learn that they were stopped if the controller dies under it. */
export class Attachment {
  /** Set when the controller has ended and no stop is under way. */
  ending: Ending | undefined;
  readonly whereabouts: Whereabouts;
  #ended: Promise<Ending>;
  /** The cause of an e-stop that nobody is known to have acted on. */
  #estop: string | undefined;
  /** The controller ended without closing its recording. */
  #died = false;

  constructor(
    readonly client: Client,
    private readonly options: AttachmentOptions = {},
  ) {
    this.whereabouts = options.remote ? 'elsewhere' : this.owned ? 'here' : whereaboutsOf(client);
    client.on('state', () => client.snapshot.mode === 'estop' && (this.#estop = undefined));
    this.#ended = client.ended.then(async (bye) => this.#conclude(bye ?? (await this.#afterLoss())));
  }

  get frozen(): boolean {
    return this.client.open && this.client.lagMs > FROZEN_AFTER_MS;
  }

  get local(): boolean {
    return this.options.remote === undefined;
  }

  /** The computer that ssh reaches, if the controller is not on this one. */
  get host(): Host | undefined {
    return this.options.remote?.host;
  }

  /** This process started the controller. */
  get owned(): boolean {
    return this.options.endOwned !== undefined;
  }

  /** Call after sending an e-stop: it is carried out without a controller that is frozen or gone. */
  ensureEstop(cause = 'an e-stop after the controller was lost'): void {
    this.#estop = cause;
    if (this.client.open) this.#killUnlessHeard(ESTOP_GRACE_MS);
    else if (this.ending) this.#ended = this.#conclude(this.ending);
  }

  /** Resolves once the controller has ended or been left, and any e-stop has been seen through. */
  get ended(): Promise<Ending> {
    return this.#ended;
  }

  /** Whether an e-stop has been sent that nobody is known to have acted on. */
  get estopPending(): boolean {
    return this.#estop !== undefined;
  }

  /** Makes safe, waits for delivery, and detaches; a controller that this process started ends too. */
  async leave(cause: string): Promise<Ending> {
    const { client, options } = this;
    if (client.inControl || options.endOwned) this.#killUnlessHeard(LEAVE_GRACE_MS);
    const reply = await client.ask({ type: 'disarm', cause });
    const attached = client.open;
    if (options.endOwned) options.endOwned();
    else client.close();
    const ending = await within(ENDING_TIMEOUT_MS, this.#ended);
    options.remote?.close();
    if (attached && !options.endOwned && !reply.ok) return { reason: cause, ok: false, report: [reply.text] };
    return ending ?? { reason: cause, ok: false, report: ['The controller did not end in time.'] };
  }

  /** E-stops the devices without this controller, which has ended or been left. */
  async estopDevices(cause: string, rig = this.client.welcome.rig): Promise<Report> {
    if (this.whereabouts !== 'elsewhere') return estopRig(rig, cause, this.client.name);
    return this.options.remote?.estop(cause) ?? OUT_OF_REACH;
  }

  #killUnlessHeard(graceMs: number): void {
    if (this.whereabouts === 'here') killUnlessHeard(this.client.welcome.pid, this.client, graceMs);
  }

  /** Carries out an e-stop that is still wanted. More that are asked for meanwhile add nothing to it. */
  async #conclude(ending: Ending): Promise<Ending> {
    const cause = this.#estop;
    if (cause === undefined) return this.#end(ending);
    this.ending = undefined;
    const report = await this.estopDevices(cause);
    this.#estop = undefined;
    const outcome = { reason: ending.reason, ...report };
    // The far end of ssh says where the recording is.
    return this.#end(this.local ? this.#withRecording(outcome) : outcome);
  }

  #end(ending: Ending): Ending {
    this.ending = ending;
    this.options.concluded?.(ending);
    return ending;
  }

  async #afterLoss(): Promise<Ending> {
    const { client, options } = this;
    if (this.whereabouts === 'elsewhere') {
      const report = ['The controller disarms by itself when its console is lost.'];
      return { reason: options.remote?.whyEnded() ?? FORWARD_ENDED, ok: false, report, stops: [] };
    }
    // A goodbye cannot reach a suspended console, and a stop hours later would hit somebody else's work.
    if (client.fellBehind && !(client.inControl && client.snapshot.mode === 'armed')) {
      return { reason: 'it ended while this console was suspended', ok: true, report: [] };
    }
    this.#died = true;
    const estop = this.#estop;
    const ending = await afterDeath(client.welcome, estop, client.name);
    if (estop !== undefined) this.#estop = undefined;
    return this.#withRecording(ending);
  }

  #withRecording(ending: Ending): Ending {
    const { file } = this.client.snapshot.recording;
    const line = this.#died
      ? `Part of the run is missing: the controller died. The rest is in ${file}`
      : `The recording is in ${file}`;
    return file === null ? ending : { ...ending, report: [...ending.report, line] };
  }
}
