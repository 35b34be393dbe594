/** Sends the stop that one device is owed, and updates the ledger afterwards. */
import { fileProblem } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import { isRunning } from '../base/processes.js';
import { now, sleep, until, within } from '../base/time.js';
import type { Wiring } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import { type Identity, identityOf, NO_IDENTITY, sameAddress } from '../devices/identity.js';
import { LateCommands } from '../devices/late-commands.js';
import { type DeviceDebt, debtIn, filesOf, hasController, recordOf } from '../ledger/device-debt.js';
import { claim, claimNames } from '../ledger/claim.js';
import { isReadable, type LedgerFile, readLedger, writeRecord } from '../ledger/files.js';
import { reportAfterMs, type StopOutcome } from '../ledger/guardian-protocol.js';
import { type Debt, owesStop, sumOf } from '../ledger/record.js';
import { owedStop } from '../safety/owed-stop.js';

/** A script's controller holds its claim for a moment only, and must not cost an e-stop its latch. */
const CLAIM_WAIT_MS = 5000;
const CHECK_EVERY_MS = 250;
const LOOK_EVERY_MS = 20;
const DISK_TIMEOUT_MS = 2000;

export class StopDelivery {
  /** Why the ledger does not hold this debt, while it does not. */
  problem: string | undefined;
  /** The stop has arrived and the ledger has been seen to, or somebody else has taken over. */
  settled = false;
  readonly done: Promise<void>;
  readonly deviceDebt: DeviceDebt;
  readonly #session: DeviceSession<Wiring>;
  readonly #late: LateCommands;
  #debt: Debt;
  #identity: Identity = NO_IDENTITY;
  #standing: 'waiting' | 'written' | 'unwritten' | 'claimed' = 'waiting';
  #opened = false;

  constructor(deviceDebt: DeviceDebt, session: DeviceSession<Wiring>) {
    this.deviceDebt = deviceDebt;
    this.#session = session;
    this.#late = new LateCommands(session);
    this.#debt = deviceDebt.debt;
    this.problem = deviceDebt.saved ? undefined : 'the disk is slow, or another process owns the device';
    // Worth trying before the device has answered, since it may hear and be unable to speak.
    session.link.on('open', () => this.#deliver());
    this.#deliver();
    this.done = this.#run();
  }

  get outcome(): StopOutcome | undefined {
    const { id, simulated } = this.deviceDebt.entry;
    const { stop, reason } = this.#session;
    return stop ? { id, simulated, reason, ...stop } : undefined;
  }

  get #paid(): boolean {
    return owedStop(this.#session.stops) === null;
  }

  #deliver(): void {
    if (!owesStop(this.#debt)) return;
    this.#session.inherit(this.#debt.going);
    this.#session.deliver(this.#debt.owed ?? 'safe');
    if (!this.#opened) void this.#session.link.open();
    this.#opened = true;
  }

  async #run(): Promise<void> {
    // A simulator ends with its console, and is not waited for.
    if (this.deviceDebt.entry.simulated)
      await until(reportAfterMs([this.deviceDebt.entry]), () => this.#paid);
    else await this.#payReal();
    this.settled = true;
    if (!this.deviceDebt.entry.simulated) await this.#outlastLateCommands();
    await this.#session.close();
  }

  async #payReal(): Promise<void> {
    const entered = within(CLAIM_WAIT_MS + DISK_TIMEOUT_MS, this.#enter());
    // It yields to nobody before its first report, so that the report can say that the stop arrived.
    await until(reportAfterMs([this.deviceDebt.entry]), () => this.#paid && this.#standing !== 'waiting');
    // Entering may find more to pay.
    while (!this.#paid || !(await entered.then(() => this.#paid))) {
      if ((await this.#replaced()) || (await this.#portIsWanted())) return;
      await sleep(CHECK_EVERY_MS);
    }
    await within(DISK_TIMEOUT_MS, this.#strikeOut());
  }

  /** The ledger is looked at before each further stop, since the motion may be a new controller's. */
  async #outlastLateCommands(): Promise<void> {
    for (
      let checkedAt = -Infinity;
      this.#late.watching || (this.#late.stoppedAgain && !this.#paid);
      await sleep(LOOK_EVERY_MS)
    ) {
      const moved = this.#late.movedAgain;
      if (!moved && now() < checkedAt + CHECK_EVERY_MS) continue;
      if (await this.#inNewHands()) return;
      checkedAt = now();
      if (moved) this.#late.stopAgain();
    }
  }

  /** A new controller needs a serial server's only connection, and keeps an e-stop itself. Otherwise it must have moved something. */
  async #inNewHands(): Promise<boolean> {
    const files = (await within(DISK_TIMEOUT_MS, this.#files()).catch(() => undefined)) ?? [];
    const atOnce = this.#session.device.serial !== undefined || this.#debt.owed === 'estop';
    return files.some(
      ({ record }) =>
        record &&
        record.owner.pid !== process.pid &&
        isRunning(record.owner.pid) &&
        (atOnce || owesStop(record)),
    );
  }

  /** Runs `change` on the device's files, while no other process can own it. */
  async #amend(waitMs: number, change: (files: LedgerFile[]) => Debt | undefined): Promise<void> {
    const release = await claim(claimNames(await this.#identify()), waitMs);
    if (!release) return void (this.#standing = 'claimed');
    try {
      const files = await this.#files();
      const debt = change(files);
      const known = files.flatMap(({ record }) => record?.names.filter((name) => name[0] !== '/') ?? []);
      const names = [...new Set([...this.#identity.names, ...known])];
      if (debt)
        await writeRecord(
          recordOf(this.deviceDebt.entry, { ...this.#identity, names }, debt, 'guardian'),
          files,
        );
      this.#standing = 'written';
      this.problem = undefined;
    } catch (error) {
      if (this.#standing !== 'written') this.#standing = 'unwritten';
      this.problem = fileProblem(ledgerFolder(), error);
    } finally {
      release();
    }
  }

  /** Becomes the owner in the ledger, and takes on whatever more is owed there. */
  async #enter(): Promise<void> {
    await this.#amend(CLAIM_WAIT_MS, (files) => {
      const known = this.#debt;
      this.#debt = sumOf([debtIn(files), known]);
      const more = this.#debt.going.length > known.going.length;
      if (more || (this.#debt.owed ?? 'safe') !== (known.owed ?? 'safe') || !this.#opened) this.#deliver();
      return this.#debt;
    });
  }

  async #strikeOut(): Promise<void> {
    if (!this.#opened || this.#standing === 'claimed') return;
    const written = this.#standing === 'written';
    await this.#amend(CHECK_EVERY_MS, (files) => {
      if (written && !this.#owns(files)) return undefined;
      return { going: [], owed: null, latch: debtIn(files).latch ?? this.#debt.latch };
    });
  }

  /** A new owner writes its own name only after it has read the debt. Removing the file forgives that. */
  async #replaced(): Promise<boolean> {
    if (this.#standing === 'waiting' || this.#standing === 'unwritten') return false;
    const files = await within(DISK_TIMEOUT_MS, this.#files()).catch(() => undefined);
    if (!files) return false;
    if (this.#standing === 'written') return !this.#owns(files) && files.every(({ record }) => record);
    return files.some(({ record }) => record && isRunning(record.owner.pid));
  }

  /**
   * A controller has claimed the port for another device, as after swapped ports have been put right.
   * The stop stays owed in the ledger, and this process would only keep that controller from its device.
   */
  async #portIsWanted(): Promise<boolean> {
    const { device } = this.#session;
    if (!device.serial || this.#standing === 'waiting' || this.#standing === 'unwritten') return false;
    const files = (await within(DISK_TIMEOUT_MS, readLedger()).catch(() => undefined)) ?? [];
    const own = filesOf(files, device, this.#identity);
    for (const { record } of files.filter((file) => !own.includes(file)).filter(isReadable)) {
      const isRival = sameAddress(record, this.#identity);
      if (isRival && isRunning(record.owner.pid) && (await hasController(record))) return true;
    }
    return false;
  }

  async #files(): Promise<LedgerFile[]> {
    const { device } = this.#session;
    return filesOf(await readLedger([device.kind]), device, await this.#identify());
  }

  /** A path is followed anew each time, since its port can go to another device. A host is looked up once. */
  async #identify(): Promise<Identity> {
    if (this.#identity.names[0]?.startsWith('/') ?? true)
      this.#identity = await identityOf(this.#session.device, this.deviceDebt.entry.settings);
    return this.#identity;
  }

  #owns(files: readonly LedgerFile[]): boolean {
    return files.some(({ record }) => record?.owner.pid === process.pid);
  }
}
