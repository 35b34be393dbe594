/** One row of the fleet: a controller's address, the connection to it, and the e-stop that it is owed. */
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { now, within } from '../base/time.js';
import type { Attachment, Ending } from '../client/attachment.js';
import { type Client, whoAmI } from '../client/client.js';
import { checkReports } from '../console/keys/check-keys.js';
import type { Session } from '../console/session.js';
import type { Mode } from '../safety/supervisor.js';
import { afterEvent, type DebtEvent, isUnanswered, NO_DEBT } from './estop-debt.js';

/** The waits before each further try. The last one repeats. */
const RETRY_MS = [250, 500, 1000, 2000];
/** A host may ban whoever fails to log in too often. */
const REFUSED_RETRY_MS = 60_000;
const LOGIN_REFUSED = /Permission denied|Host key verification failed|Too many authentication failures/;
/** An ssh link that is silent for this long is replaced. ssh itself would take 20 s. */
const SILENT_S = 5;
/** A controller keeps 60 characters of a client's name. */
const MAX_OPERATOR_NAME = 54;
/** Clear of the ids that `Client.ask` uses. */
const ESTOP_IDS_FROM = 2 ** 40;
const OPERATOR = whoAmI();

export interface Attempt {
  /** How to name this client to the controller. */
  readonly name: string;
  /** Aborted when the console ends. */
  readonly signal: AbortSignal;
  /** Takes a line about a connection that is not up yet. */
  readonly tell: (line: string) => void;
}

export interface Source {
  /** A short form of its host or its socket. */
  readonly place: string;
  connect(attempt: Attempt): Promise<Attachment>;
}

export interface RobotHost {
  /** Throws if this release cannot drive the robot. It is then only watched and stopped. */
  sessionFor(attachment: Attachment): Session;
  takeControl(client: Client): Promise<unknown>;
  /** Its connection, its mode or its holder has changed. `latched`: it has just gone into E-STOP. */
  changed(robot: Robot, latched: boolean): void;
}

export class Robot {
  /** The latest connection. It stays after it has ended, for its old values. */
  attachment: Attachment | undefined;
  session: Session | undefined;
  debt = NO_DEBT;
  /** Why it is not connected. Empty until the first try has failed. */
  problem = '';
  /** Why it has no session. */
  unsupported = '';
  /** The name that this address had before it came to lead to another robot. */
  formerName: string | undefined;
  label: string;
  /** The other row that leads to the same controller. This one then only passes on stops. */
  twin: Robot | undefined;
  readonly startedAtMs = now();
  readonly #clientName: string;
  readonly #ending = new AbortController();
  #wake = (): void => {};
  #rescuing = false;
  #earlierCheck: readonly string[] = [];

  constructor(
    readonly number: number,
    readonly source: Source,
    private readonly host: RobotHost,
  ) {
    this.label = source.place;
    this.#clientName = `${printable(OPERATOR, MAX_OPERATOR_NAME)} #${number}`;
  }

  /** While it is connected, even if it is frozen. */
  get client(): Client | undefined {
    return this.attachment?.client.open ? this.attachment.client : undefined;
  }

  /** Whether its state is fresh. */
  get reachable(): boolean {
    return this.client !== undefined && !this.attachment!.frozen;
  }

  get mode(): Mode | undefined {
    return this.reachable ? this.client!.snapshot.mode : undefined;
  }

  get stopping(): boolean {
    return isUnanswered(this.debt);
  }

  /** The result of its latest guided check, on this link or an earlier one. */
  get checkReport(): readonly string[] {
    const lines = this.session ? checkReports(this.session.actions) : [];
    return lines.length > 0 ? lines : this.#earlierCheck;
  }

  /** Connects, and connects again whenever the link ends, until `leave`. */
  async run(): Promise<void> {
    const { signal } = this.#ending;
    const tell = (line: string): void => void (this.problem = line);
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        const attachment = await this.source.connect({ name: this.#clientName, signal, tell });
        if (signal.aborted) return attachment.client.close();
        await this.#follow(attachment);
        failures = 0;
      } catch (error) {
        this.problem = printable(messageOf(error));
      }
      this.host.changed(this, false);
      const waitMs = LOGIN_REFUSED.test(this.problem)
        ? REFUSED_RETRY_MS
        : (RETRY_MS[failures] ?? RETRY_MS.at(-1)!);
      await within(waitMs, new Promise<void>((resolve) => (this.#wake = resolve)));
    }
  }

  /** Cuts short the wait before the next try. */
  retry(): void {
    this.#wake();
  }

  /** Sends it now if there is a link, and on every new link until it is answered. */
  estop(cause: string): void {
    this.#note({ type: 'asked', cause });
    if (this.client) return this.#sendEstop(cause);
    // Starting a process takes time that the other robots' e-stops need.
    setImmediate(() => {
      this.retry();
      void this.#rescue();
    });
  }

  /** Makes safe and detaches. Resolves with nothing if it was never connected. */
  async leave(cause: string): Promise<Ending | undefined> {
    this.#ending.abort();
    this.session?.stop();
    return this.attachment?.leave(cause);
  }

  #note(event: DebtEvent): void {
    this.debt = afterEvent(this.debt, event);
  }

  #sendEstop(cause: string): void {
    const more = { id: ESTOP_IDS_FROM + this.debt.id, by: printable(OPERATOR, 80) };
    if (this.session) return this.session.estop(cause, more);
    this.client!.send({ type: 'estop', cause, ...more });
    this.attachment!.ensureEstop(cause);
  }

  /** Stops the devices of a controller that is gone, as the usual console would. */
  async #rescue(): Promise<void> {
    const { attachment } = this;
    if (!attachment || this.client || this.#rescuing || this.debt.state !== 'owed') return;
    // The port of a simulator that has ended may be somebody's terminal by now.
    if (attachment.local && attachment.client.welcome.rig.every(({ simulated }) => simulated)) return;
    this.#rescuing = true;
    await attachment.ended;
    const { id, cause, state } = this.debt;
    if (state === 'owed' && !this.client) {
      attachment.ensureEstop(cause);
      // Nothing can have been armed since, so this stands for any e-stop that was asked for meanwhile.
      if ((await attachment.ended).ok) this.#note({ type: 'rescued', id: this.client ? id : this.debt.id });
    }
    this.#rescuing = false;
  }

  /** Resolves when the connection has ended. */
  async #follow(attachment: Attachment): Promise<void> {
    const { client } = attachment;
    const before = this.attachment;
    this.attachment = attachment;
    this.session = undefined;
    this.problem = this.unsupported = '';
    client.on('notice', (message) => {
      if (message.type === 'reply' && message.id !== undefined)
        this.#note({ type: 'answered', id: message.id - ESTOP_IDS_FROM });
    });
    if (isUnanswered(this.debt)) this.#sendEstop(this.debt.cause);
    const formerName = before?.client.snapshot.robot;
    if (formerName !== undefined && formerName !== (client.snapshot.robot ?? formerName)) {
      this.formerName = formerName;
      this.#note({ type: 'replaced' });
    }
    void before?.leave('its link was replaced');
    const session = (this.session = this.#guarded(() => this.host.sessionFor(attachment)));
    if (session) this.#takeControl(client);
    this.#watchStates(client);
    this.host.changed(this, false);

    // Counted in ticks, so that a pause of this process is not taken for a silent link.
    let silentS = 0;
    client.on('state', () => (silentS = 0));
    const timer = setInterval(() => attachment.local || ++silentS <= SILENT_S || client.close(), 1000);
    const bye = await client.ended;
    clearInterval(timer);
    session?.noteOutage();
    session?.stop();
    this.problem = silentS > SILENT_S ? `no word for ${SILENT_S} s` : (bye?.reason ?? 'the link ended');
    if (!this.#ending.signal.aborted) void this.#rescue();
    this.#earlierCheck = this.checkReport;
  }

  /** Taking control disarms, so no new link begins in motion of this console's. */
  #takeControl(client: Client): void {
    // The far end of a link that broke may not have noticed yet.
    if (client.snapshot.holder?.name === this.#clientName) client.send({ type: 'take', force: true });
    void this.host.takeControl(client);
  }

  #watchStates(client: Client): void {
    let seen = client.snapshot;
    client.on('state', () => {
      const [before, { mode, holder }] = [seen, client.snapshot];
      seen = client.snapshot;
      if (mode !== 'estop') this.#note({ type: 'unlatched' });
      if (mode !== before.mode || holder?.client !== before.holder?.client)
        this.host.changed(this, mode === 'estop' && before.mode !== mode);
      this.#guarded(() => this.session?.follow());
    });
  }

  /** A state that this release cannot make sense of costs only that robot's session. It is then disarmed. */
  #guarded<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.unsupported = printable(messageOf(error));
      this.session?.stop();
      this.session = undefined;
      if (this.client?.inControl) this.client.send({ type: 'disarm', cause: 'its state could not be read' });
      return undefined;
    }
  }
}
