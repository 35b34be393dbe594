/** The simulators, and the real processes that drive them. */
import { now, until } from '../../src/base/time.js';
import { Lab, stateOf } from '../support/lab.js';
import { Cable } from './cable.js';
import { Census } from './census.js';
import { Chronicle } from './chronicle.js';
import { configOf, MACHINES, TWINS } from './machines.js';
import { Onlooker } from './onlooker.js';

const CENSUS_MS = 100;
const START_TIMEOUT_MS = 20_000;
const PING = '\x1b[5n';
const LEAVE_SCREEN = '\x1b[?1049l';

export class World extends Chronicle {
  lab = new Lab();
  census = new Census(this.lab);
  onlooker = new Onlooker(this);
  cables = {};
  terminal;
  program;
  /** When a process was last killed or frozen. */
  struckAt = -Infinity;
  /** Until then, the console may take a key for one that a stall held up. */
  distrustedUntil = -Infinity;
  /** A guardian was killed, and no other has been ready since. */
  guardianKilled = false;
  /** For each frozen pid, how many faults hold it so. */
  #frozen = new Map();
  #server;
  #restarting;
  #noConsole = this.begin('deaf');
  #ticker;
  #stalledMs = 0;

  /** With `served`, the controller is a `serve` that outlives its consoles. */
  constructor(bin, served) {
    super();
    this.lab.bin = bin;
    this.served = served;
  }

  /** What the controller says of itself. It guides the operator, and is never taken for what a device does. */
  get state() {
    return this.onlooker.state;
  }

  get moving() {
    return Object.keys(this.cables).filter((id) => this.cables[id].sim.moving);
  }

  get hasConsole() {
    return this.#noConsole === undefined;
  }

  async open() {
    for (const device of MACHINES) {
      const devices = [device.id];
      let motion;
      const events = {
        moved: (moving) => {
          this.note(`${device.id} ${moving ? 'MOVES' : 'is still'}`);
          if (moving) motion = this.begin('motions', { devices });
          else this.end(motion);
        },
        redialled: () => this.begin('redials', { devices }, 0),
      };
      const sim = await device.simulator();
      this.cables[device.id] = new Cable(device, sim, this.lab.file(`tty-${device.id}`), events);
      await this.cables[device.id].plug();
    }
    for (const id of [...TWINS, 'board']) this.cables[id].sim.faults.add('no-watchdog');
    this.cables.multivator.sim.machine.setMode('Diagnostics');
    this.#writeConfigs();
    this.#keepCensus();
  }

  /** Gives each KMC the other's address, for every process that starts from now on. */
  swapAddresses() {
    this.swapped = !this.swapped;
    this.ledgerHasOldNames = true;
    this.#writeConfigs();
  }

  #writeConfigs() {
    this.config = this.lab.config('config.toml', configOf(this.cables, this.swapped));
    this.swappedConfig = this.lab.config('swapped.toml', configOf(this.cables, !this.swapped));
  }

  async close() {
    this.endAll('motions');
    clearInterval(this.#ticker);
    this.onlooker.close();
    // What the simulators do while the lab is being killed is not the program's doing.
    for (const cable of Object.values(this.cables)) cable.close();
    await this.lab.close();
  }

  /** Waits for a condition, for as long as the judge would count as `ms`, up to ten times that. */
  async untilUnstalled(ms, condition) {
    const clock = () => now() - this.#stalledMs;
    const deadline = clock() + ms;
    await until(10 * ms, () => condition() || clock() >= deadline);
  }

  /** Signals those of `pids` that are still this world's. */
  signal(pids, signal) {
    for (const pid of pids.filter((each) => this.census.has(each))) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has just ended.
      }
    }
  }

  /** Keeps processes that were sent SIGSTOP so until `wait` is over, and every other such wait too. */
  async keepFrozen(pids, wait) {
    const count = (by) => pids.forEach((pid) => this.#frozen.set(pid, (this.#frozen.get(pid) ?? 0) + by));
    count(1);
    await wait;
    count(-1);
    this.signal(
      pids.filter((pid) => !this.isFrozen(pid)),
      'SIGCONT',
    );
  }

  isFrozen(pid) {
    return this.#frozen.get(pid) > 0;
  }

  /** From now until a new console is up, no key can be heard. */
  loseConsole() {
    this.#noConsole ??= this.begin('deaf');
    this.endAll('leftOn');
  }

  /** Replaces the console, and `serve` if that has gone. Calls that overlap share one attempt. */
  restart(releases) {
    return (this.#restarting ??= this.#restart(releases).finally(() => (this.#restarting = undefined)));
  }

  async #restart(releases) {
    const old = this.terminal;
    this.loseConsole();
    if (old && !old.exit) {
      old.type('\x03');
      if (!(await until(8000, () => old.exit))) old.kill('SIGKILL');
    }
    if (this.served && !this.state) {
      if (!stateOf(this.#server?.child.pid)) {
        this.#server = this.lab.start('serve', ...this.config);
        this.census.addController(this.#server.child.pid);
      }
      const server = this.#server;
      await until(START_TIMEOUT_MS, () => server.stdout.includes('listens on') || server.code !== undefined);
    }
    const terminal = this.#openConsole(releases);
    await until(START_TIMEOUT_MS, () => terminal.exit || terminal.tail.includes(PING));
    // One that is up with a dead controller, or without control, is of no use either.
    const inControl = () => this.state?.holder?.name.includes(`(${terminal.pid})`);
    const hopeless = () => terminal.exit || this.census.deserted;
    await until(2000, () => hopeless() || inControl());
    if (terminal.exit || !inControl()) return;
    // Faults that are still running were thrown at its predecessor.
    this.endAll('deaf');
    this.#noConsole = undefined;
  }

  #openConsole(releases) {
    this.note(`a console starts, ${releases ? 'with' : 'without'} releases`);
    const terminal = (this.terminal = this.lab.open([...(this.served ? ['attach'] : []), ...this.config]));
    Object.assign(terminal, { emulating: false, releases, tail: '' });
    terminal.pty.onData((data) => (terminal.tail = (terminal.tail + data).slice(-4000)));
    terminal.pty.onExit(({ exitCode }) => {
      const report =
        terminal.tail.split(LEAVE_SCREEN)[1] ?? (terminal.tail.includes('\x1b') ? '' : terminal.tail);
      this.note(`the console exits with ${exitCode}: ${JSON.stringify(report)}`);
      if (terminal !== this.terminal) return;
      this.loseConsole();
      this.readClaims(report, 'the console');
    });
    return terminal;
  }

  #keepCensus() {
    let takenAt = now();
    let unguarded;
    this.#ticker = setInterval(() => {
      const { waitMs, ready } = this.census.take();
      if (ready.guardian) this.guardianKilled = false;
      // A guardian that leaves by itself answers for what it leaves behind.
      const guarded = ready.controller || ready.guardian || (this.census.deserted && !this.guardianKilled);
      const stallMs = Math.max(waitMs, now() - takenAt - CENSUS_MS);
      this.#stalledMs += Math.min(stallMs, now() - takenAt);
      if (stallMs >= 2) this.begin('stalls', { from: now() - stallMs }, 0);
      if (stallMs >= CENSUS_MS) this.note(`(the machine stalled for ${Math.round(stallMs)} ms)`);
      if (guarded === (unguarded !== undefined)) {
        this.note(guarded ? 'stops are due again' : 'no controller or guardian can act');
        this.end(unguarded);
        unguarded = guarded ? undefined : this.begin('unguarded', { from: takenAt });
      }
      takenAt = now();
      void this.onlooker.join();
    }, CENSUS_MS);
  }
}
