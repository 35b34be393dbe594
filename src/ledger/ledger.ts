/** A controller's part of the ledger: it claims the devices, and keeps their records up to date. */
import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { fileProblem } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import type { Learned, Wiring } from '../devices/device.js';
import type { Identity } from '../devices/identity.js';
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
import { claim, claimNames, type Release } from './claim.js';
import { fileFor, type LedgerFile, makePrivate, readLedger, setAside, writeRecord } from './files.js';
import { type Debt, NO_DEBT, owesStop } from './record.js';

/** Long enough for a guardian's write, or for the last moments of a controller that is ending. */
const CLAIM_WAIT_MS = 1500;
const RETRY_MS = 2000;
/** A write is slow after five ticks. Counting them leaves out the time when this process did not run. */
const SLOW_TICK_MS = 50;
const SLOW_TICKS = 5;

/** Another process owns a device. */
export class Claimed extends Error {}

export interface Identified {
  readonly entry: RigEntry;
  readonly wiring: Wiring;
  readonly identity: Identity;
}

interface Line extends Identified {
  entry: RigEntry;
  /** The device as it was recorded with a stop that is still owed, where that differs from `entry`. */
  recorded?: RigEntry | undefined;
  readonly path: string;
  debt: Debt;
  saved: boolean;
  /** The files that the next write replaces. */
  earlier: readonly LedgerFile[];
  /** The files that count as a latch until it is cleared. */
  unreadable: readonly LedgerFile[];
}

async function claimAll(devices: readonly Identified[]): Promise<Release> {
  const release = await claim(
    devices.flatMap(({ identity }) => claimNames(identity)),
    CLAIM_WAIT_MS,
  );
  if (release) return release;
  const real = devices.filter(({ entry }) => !entry.simulated).map(({ entry }) => entry.settings.address);
  throw new Claimed(`another process owns ${real.join(' or ')}; find it with "roverdeck status"`);
}

/** The way to the device is today's: a certificate authority that has been replaced would let no stop through. */
function recordedEntry(entry: RigEntry, files: readonly LedgerFile[]): RigEntry | undefined {
  const { address, ca_file, learned } = entry.settings;
  const owing = files.find(({ record }) => record && owesStop(record))?.record;
  const settings = {
    ...entry.settings,
    ...owing?.settings,
    address,
    ...(ca_file !== undefined && { ca_file }),
    learned,
  };
  return isDeepStrictEqual(settings, { ...entry.settings, learned }) ? undefined : { ...entry, settings };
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
  static async open(devices: readonly Identified[]): Promise<Ledger> {
    const release = await claimAll(devices);
    const kinds = devices.flatMap(({ entry, wiring }) => (entry.simulated ? [] : wiring.kind));
    const files =
      kinds.length === 0
        ? []
        : await readLedger(kinds).catch((error: unknown) => fileProblem(ledgerFolder(), error));
    const lines = devices.map((device): Line => {
      const { entry, wiring, identity } = device;
      const path = entry.simulated ? '' : fileFor({ device: wiring.kind, ...identity });
      const line = { ...device, path, debt: NO_DEBT, saved: entry.simulated, earlier: [], unreadable: [] };
      if (entry.simulated) return line;
      if (typeof files === 'string')
        return { ...line, debt: unknownDebt(`the ledger cannot be read (${files})`) };
      const earlier = filesOf(files, wiring, identity);
      const unreadable = earlier.filter(({ record }) => !record);
      const own = withLearned(entry, earlier.map(({ record }) => record?.settings.learned).find(Boolean));
      return {
        ...line,
        entry: own,
        recorded: recordedEntry(own, earlier),
        debt: debtIn(earlier),
        earlier,
        unreadable,
      };
    });
    if (kinds.length > 0)
      makePrivate()
        .then(async () => prune(await readLedger()))
        .catch(() => {});
    const ledger = new Ledger(lines, release);
    void ledger.writeAll();
    return ledger;
  }

  /** An owed stop goes with the settings that it was recorded with. */
  get deviceDebts(): DeviceDebt[] {
    return this.#lines.map(({ entry, recorded = entry, identity, debt, saved }) => ({
      entry: withFullPath(recorded, identity.names),
      debt,
      saved,
    }));
  }

  /** Set while a device is owed a stop that was recorded with other settings than it has now. */
  recordedEntryOf(id: string): RigEntry | undefined {
    return this.#lineOf(id).recorded;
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
    if (!owesStop(debt)) line.recorded = undefined;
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
    await writeRecord(recordOf(line.recorded ?? line.entry, line.identity, debt, 'controller'), line.earlier);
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
