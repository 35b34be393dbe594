import { within } from '../time.js';
import type { Client } from './client.js';
import type { Report } from './report.js';
import { rescue } from './rescue.js';

const ENDING_TIMEOUT_MS = 8000;
/** A controller that has sent nothing for this long is shown as frozen. */
export const FROZEN_AFTER_MS = 600;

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
  /** Resolves when the controller has ended, and after the rescue if it died. */
  readonly ended: Promise<Ending>;

  constructor(
    readonly client: Client,
    private readonly options: AttachmentOptions = {},
  ) {
    this.ended = client.ended.then((bye) => bye ?? this.rescue());
  }

  get frozen(): boolean {
    return this.client.open && this.client.lagMs > FROZEN_AFTER_MS;
  }

  get local(): boolean {
    return this.options.whyLinkEnded === undefined;
  }

  async rescue(): Promise<Ending> {
    const { whyLinkEnded } = this.options;
    if (!whyLinkEnded) return { reason: 'the controller died', ...(await rescue(this.client.welcome.rig)) };
    return {
      reason: whyLinkEnded(),
      ok: false,
      report: ['The controller disarms by itself when its console is lost.'],
    };
  }

  /** A frozen controller holds the serial ports and cannot stop anything. Its death starts the rescue. */
  killFrozen(): void {
    try {
      if (this.local && this.client.open) process.kill(this.client.welcome.pid, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  }

  /** Makes safe, waits for delivery, and detaches; a controller that this process started ends too. */
  async leave(cause: string): Promise<Ending> {
    const { client, options } = this;
    const responsible = client.inControl || options.endOwned !== undefined;
    const watchdog = setInterval(
      () => responsible && client.lagMs > 4 * FROZEN_AFTER_MS && this.killFrozen(),
      50,
    );
    const reply = await client.ask({ type: 'disarm', cause });
    const attached = client.open;
    if (options.endOwned) options.endOwned();
    else client.close();
    const ending = await within(ENDING_TIMEOUT_MS, this.ended);
    clearInterval(watchdog);
    if (attached && !options.endOwned && !reply.ok) return { reason: cause, ok: false, report: [reply.text] };
    return ending ?? { reason: cause, ok: false, report: ['The controller did not end in time.'] };
  }
}
