import { now, within } from '../base/time.js';
import type { Client } from './client.js';
import type { Report } from './report.js';
import { rescue } from './rescue.js';

const ENDING_TIMEOUT_MS = 8000;
/** A controller that has sent nothing for this long is shown as frozen. */
const FROZEN_AFTER_MS = 600;
/** How long a request to stop may lie unread before a frozen controller is ended. */
const ESTOP_GRACE_MS = 200;
const LEAVE_GRACE_MS = 1500;

export interface Ending extends Report {
  readonly reason: string;
}

export interface AttachmentOptions {
  /** Tells a controller that this process started to end. */
  readonly endOwned?: () => void;
  /** Set when the controller is on another machine, whose end of ssh does any rescue. */
  readonly whyLinkEnded?: () => string;
}

/** A client that can move things, and so must see them stopped if the controller dies under it. */
export class Attachment {
  /** Set when the controller has ended and no rescue is under way. */
  ending: Ending | undefined;
  #ended: Promise<Ending>;

  constructor(
    readonly client: Client,
    private readonly options: AttachmentOptions = {},
  ) {
    this.#ended = client.ended.then(async (bye) => (this.ending = bye ?? (await this.#afterLoss())));
  }

  get frozen(): boolean {
    return this.client.open && this.client.lagMs > FROZEN_AFTER_MS;
  }

  get local(): boolean {
    return this.options.whyLinkEnded === undefined;
  }

  /** Call after sending an e-stop: it is carried out without a controller that is frozen or gone. */
  ensureEstop(): void {
    if (this.client.open) this.#killUnlessHeard(ESTOP_GRACE_MS);
    if (!this.ending || !this.local) return;
    const { reason } = this.ending;
    this.ending = undefined;
    this.#ended = this.#rescue(reason).then((ending) => (this.ending = ending));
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
    if (attached && !options.endOwned && !reply.ok) return { reason: cause, ok: false, report: [reply.text] };
    return ending ?? { reason: cause, ok: false, report: ['The controller did not end in time.'] };
  }

  /** A frozen controller holds the serial ports and cannot stop anything. Its death starts the rescue. */
  #killUnlessHeard(graceMs: number): void {
    const { client } = this;
    const askedAt = now();
    const timer = setInterval(() => {
      const unheard = client.silentMs >= now() - askedAt;
      if (unheard && (now() - askedAt < graceMs || client.silentMs <= FROZEN_AFTER_MS)) return;
      clearInterval(timer);
      try {
        if (unheard && this.local && client.open) process.kill(client.welcome.pid, 'SIGKILL');
      } catch {
        // It has just ended by itself.
      }
    }, 50).unref();
  }

  async #afterLoss(): Promise<Ending> {
    const { client, options } = this;
    if (options.whyLinkEnded) {
      return {
        reason: options.whyLinkEnded(),
        ok: false,
        report: ['The controller disarms by itself when its console is lost.'],
      };
    }
    // A goodbye cannot reach a suspended console, and an e-stop hours later would hit somebody else's work.
    if (client.fellBehind && !(client.inControl && client.snapshot.mode === 'armed')) {
      return { reason: 'it ended while this console was suspended', ok: true, report: [] };
    }
    return this.#rescue('the controller died');
  }

  async #rescue(reason: string): Promise<Ending> {
    const { welcome, snapshot } = this.client;
    const { ok, report } = await rescue(welcome.rig, snapshot);
    const { file } = snapshot.recording;
    return { reason, ok, report: file === null ? report : [...report, `Recorded to ${file}`] };
  }
}
