/** A controller's part of the ledger: it claims the devices, and keeps their records up to date. */
import { EventEmitter } from 'node:events';
import { fileProblem } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import { within } from '../base/time.js';
import type { Learned } from '../devices/device.js';
import type { RigEntry } from '../devices/status.js';
import {
  type DeviceDebt,
  debtIn,
  filesOf,
  prune,
  recordOf,
  unknownDebt,
  withFullPath,
} from './device-debt.js';
import { claim, type Release } from './claim.js';
import { fileFor, type LedgerFile, readLedger, setAside, writeRecord } from './files.js';
import { type Debt, NO_DEBT } from './record.js';

/** Long enough for a guardian's write, or for the last moments of a controller that is ending. */
const CLAIM_WAIT_MS = 1500;
const READ_TIMEOUT_MS = 2000;
const RETRY_MS = 2000;
/** A write is slow after five ticks. Counting them leaves out the time when this process did not run. */
const SLOW_TICK_MS = 50;
const SLOW_TICKS = 5;

/** Another process owns a device. */
export class Claimed extends Error {}

export interface Named {
  readonly entry: RigEntry;
  /** None for a simulator. */
  readonly names: readonly string[];
}

interface Line extends Named {
  entry: RigEntry;
  readonly path: string;
  debt: Debt;
  saved: boolean;
  /** The files that the next write replaces. */
  earlier: readonly LedgerFile[];
  /** The files that count as a latch until it is cleared. */
  unreadable: readonly LedgerFile[];
}

async function claimAll(devices: readonly Named[]): Promise<Release> {
  const release = await claim(
    devices.flatMap(({ names }) => names),
    CLAIM_WAIT_MS,
  );
  if (release) return release;
  const real = devices.filter(({ entry }) => !entry.simulated).map(({ entry }) => entry.settings.address);
  throw new Claimed(`another process owns ${real.join(' or ')}; find it with "roverdeck status"`);
}

async function readInTime(): Promise<LedgerFile[] | string> {
  const files = await within(READ_TIMEOUT_MS, readLedger()).catch((error: unknown) =>
    fileProblem(ledgerFolder(), error),
  );
  return files ?? 'the disk does not answer';
}

function withLearned(entry: RigEntry, learned: Learned | undefined): RigEntry {
  return learned ? { ...entry, settings: { ...entry.settings, learned } } : entry;
}

export class Ledger extends EventEmitter<{ change: []; warning: [] }> {
  /** Why the ledger is behind, while it is. */
  warning: string | undefined;
  readonly #lines: readonly Line[];
  readonly #due = new Set<Line>();
  #writing: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;

  private constructor(
    lines: readonly Line[],
    /** Gives the devices up. The end of the process does so too. */
    readonly release: Release,
  ) {
    super();
    this.#lines = lines;
  }

  /** Claims the devices and takes over their debts. Throws `Claimed` if one has an owner. */
  static async open(devices: readonly Named[]): Promise<Ledger> {
    const release = await claimAll(devices);
    const files = devices.every(({ entry }) => entry.simulated) ? [] : await readInTime();
    const lines = devices.map(({ entry, names }): Line => {
      const path = entry.simulated ? '' : fileFor({ device: entry.id, names });
      const line = { entry, names, path, debt: NO_DEBT, saved: entry.simulated, earlier: [], unreadable: [] };
      if (entry.simulated) return line;
      if (typeof files === 'string')
        return { ...line, debt: unknownDebt(`the ledger cannot be read (${files})`) };
      const earlier = filesOf(files, entry.id, names);
      const unreadable = earlier.filter(({ record }) => !record);
      const learned = earlier.map(({ record }) => record?.settings.learned).find(Boolean);
      return { ...line, entry: withLearned(entry, learned), debt: debtIn(earlier), earlier, unreadable };
    });
    if (typeof files !== 'string') prune(files).catch(() => {});
    const ledger = new Ledger(lines, release);
    void ledger.writeAll();
    return ledger;
  }

  get deviceDebts(): DeviceDebt[] {
    return this.#lines.map(({ entry, names, debt, saved }) => ({
      entry: withFullPath(entry, names),
      debt,
      saved,
    }));
  }

  debtOf(id: string): Debt {
    return this.#lineOf(id).debt;
  }

  /** Changes a debt. If anything is to be written, it returns the wait for the disk, which never fails. */
  amend(id: string, change: Partial<Debt>): Promise<void> | undefined {
    const line = this.#lineOf(id);
    const debt = { ...line.debt, ...change };
    if (JSON.stringify(debt) === JSON.stringify(line.debt)) return undefined;
    line.debt = debt;
    line.saved = line.entry.simulated;
    // The disk can work while the listeners do.
    const writing = line.saved ? undefined : this.#write([line]);
    this.emit('change');
    return writing;
  }

  learnedOf(id: string): Learned {
    return this.#lineOf(id).entry.settings.learned ?? {};
  }

  /** Stores what an adapter has found out, for a guardian and for the next controller. */
  learn(id: string, learned: Learned): void {
    if (JSON.stringify(learned) === JSON.stringify(this.learnedOf(id))) return;
    const line = this.#lineOf(id);
    line.entry = withLearned(line.entry, learned);
    if (!line.entry.simulated) void this.#write([line]);
    this.emit('change');
  }

  /** Writes every record, changed or not. A file's time tells `estop` that its device was in use just now. */
  writeAll(): Promise<void> {
    return this.#write(this.#lines.filter(({ entry }) => !entry.simulated));
  }

  #lineOf(id: string): Line {
    return this.#lines.find(({ entry }) => entry.id === id)!;
  }

  #write(lines: readonly Line[]): Promise<void> {
    for (const line of lines) this.#due.add(line);
    if (this.#due.size > 0) this.#writing ??= this.#drain();
    return this.#writing ?? Promise.resolve();
  }

  /** One write at a time, each with the latest debt, so that a slow disk builds up no queue. */
  async #drain(): Promise<void> {
    let problem: string | undefined;
    let ticks = 0;
    const slow = setInterval(() => {
      if (++ticks === SLOW_TICKS) this.#warn((problem = `${ledgerFolder()}: the disk is slow`));
    }, SLOW_TICK_MS).unref();
    for (const line of this.#due) {
      this.#due.delete(line);
      await this.#save(line).catch((error: unknown) => (problem = fileProblem(ledgerFolder(), error)));
    }
    clearInterval(slow);
    clearTimeout(this.#retry);
    this.#writing = undefined;
    if (problem) this.#retry = setTimeout(() => void this.writeAll(), RETRY_MS).unref();
    this.#warn(problem);
    this.emit('change');
  }

  async #save(line: Line): Promise<void> {
    const { debt } = line;
    await writeRecord(recordOf(line.entry, line.names, debt, 'controller'), line.earlier);
    line.earlier = [];
    line.unreadable = line.unreadable.filter(({ path }) => path !== line.path);
    if (!debt.latch) {
      for (const file of line.unreadable) await setAside(file);
      line.unreadable = [];
    }
    line.saved = debt === line.debt;
  }

  #warn(problem: string | undefined): void {
    const warning =
      problem && `The ledger is behind, so a stop or e-stop may not outlive a crash. ${problem}`;
    if (warning === this.warning) return;
    this.warning = warning;
    this.emit('warning');
  }
}
