/** Three cars, each with its own `serve` and a program that always asks to drive, under one fleet console. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { now, until } from '../../../src/base/time.js';
import { deviceNamed } from '../../../src/devices/index.js';
import { Lab, stateOf } from '../../support/lab.js';
import { attachPlanner } from '../../support/served-cars.js';
import { Cable } from '../cable.js';
import { Census } from '../census.js';
import { Chronicle } from '../chronicle.js';

export const CARS = ['car1', 'car2', 'car3'];
/** These are reached through `roverdeck bridge`, and the last through its socket. */
export const DISTANT = CARS.slice(0, 2);
const CENSUS_MS = 100;
const START_TIMEOUT_MS = 20_000;

/** Runs the command here. It notes a bridge's pid, and fails while the host has a file that says it is down. */
const sshIn = ({ folder, bin }) => `#!/bin/sh
[ "$1" = -G ] && exit 0
while [ "$1" != -- ]; do shift; done
[ -e ${folder}/$2.down ] && { echo "No route to host" >&2; exit 255; }
[ "\${3##* }" = bridge ] && echo $$ > ${folder}/$2.pid
exec ${process.execPath} ${bin} "\${3##* }" --socket ${folder}/$2.sock
`;

export class FleetWorld extends Chronicle {
  lab = new Lab();
  census = new Census(this.lab);
  cars = {};
  terminal;
  /** What the judge cannot see in motion: an e-stop that was owed and never came. */
  violations = [];
  /** Whether each controller and each guardian has loaded. */
  guarded = false;
  #noConsole = this.begin('deaf');
  #ticker;
  #stalledMs = 0;

  constructor(bin) {
    super();
    this.lab.bin = bin;
  }

  get moving() {
    return CARS.filter((id) => this.cars[id].cable.sim.moving);
  }

  get hasConsole() {
    return this.#noConsole === undefined;
  }

  /** What a car's controller says of itself. It guides the operator, and is never taken for what the car does. */
  stateOf(id) {
    const { planner } = this.cars[id];
    return planner?.open ? planner.snapshot : undefined;
  }

  bridgeOf(id) {
    try {
      return Number(readFileSync(this.lab.file(`${id}.pid`), 'utf8'));
    } catch {
      return 0;
    }
  }

  /** Returns whether that process is still this world's. */
  signal(pid, signal) {
    try {
      return this.census.has(pid) && process.kill(pid, signal);
    } catch {
      return false;
    }
  }

  async open() {
    const { lab } = this;
    mkdirSync(lab.file('bin'));
    writeFileSync(lab.file('bin/ssh'), sshIn(lab), { mode: 0o755 });
    lab.env.PATH = `${lab.file('bin')}:${lab.env.PATH}`;
    const kmc = deviceNamed('kmc');
    for (const id of CARS) {
      let motion;
      const moved = (moving) => {
        this.note(`${id} ${moving ? 'MOVES' : 'is still'}`);
        if (moving) motion = this.begin('motions', { devices: [id] });
        else this.end(motion);
      };
      const cable = new Cable(kmc, await kmc.simulator(), lab.file(`tty-${id}`), { moved, redialled() {} });
      cable.sim.faults.add('no-watchdog');
      await cable.plug();
      this.cars[id] = { cable };
    }
    let takenAt = now();
    this.#ticker = setInterval(() => {
      const { waitMs, ready } = this.census.take();
      const stallMs = Math.max(waitMs, now() - takenAt - CENSUS_MS);
      this.#stalledMs += Math.min(stallMs, now() - takenAt);
      if (stallMs >= 2) this.begin('stalls', { from: now() - stallMs }, 0);
      this.guarded = ready.controller && ready.guardian;
      takenAt = now();
    }, CENSUS_MS);
  }

  async close() {
    this.endAll('motions');
    clearInterval(this.#ticker);
    for (const { cable, planner } of Object.values(this.cars)) {
      cable.close();
      planner?.close();
    }
    await this.lab.close();
  }

  /** Waits for a condition, for as long as the judge would count as `ms`, up to ten times that. */
  async untilUnstalled(ms, condition) {
    const clock = () => now() - this.#stalledMs;
    const deadline = clock() + ms;
    await until(10 * ms, () => condition() || clock() >= deadline);
    return condition();
  }

  /** Starts each `serve` that has ended. */
  async serveAll() {
    for (const [id, car] of Object.entries(this.cars)) {
      if (stateOf(car.server?.child.pid)) continue;
      const socket = this.lab.file(`${id}.sock`);
      const flags = ['--kmc', car.cable.address, '--robot', id, '--socket', socket, '--no-record'];
      const server = (car.server = this.lab.start('serve', ...flags));
      this.census.addController(server.child.pid);
      this.guarded = false;
      await until(START_TIMEOUT_MS, () => server.stdout.includes('listens on') || server.code !== undefined);
      car.planner = await attachPlanner(socket).catch(() => undefined);
      car.planner?.on('log', ({ text }) => this.note(`  ${id}: ${text}`));
    }
  }

  /** From now until a new console is up, no key can be heard, and nothing that was handed over may go on. */
  loseConsole() {
    this.#noConsole ??= this.begin('deaf');
    this.endAll('hands');
  }

  async openConsole(releases) {
    this.terminal?.kill('SIGKILL');
    this.note(`a fleet console starts, ${releases ? 'with' : 'without'} releases`);
    const robots = CARS.flatMap((id) =>
      DISTANT.includes(id) ? ['--ssh', id] : ['--socket', this.lab.file(`${id}.sock`)],
    );
    const terminal = (this.terminal = this.lab.open(['fleet', ...robots]));
    Object.assign(terminal, { emulating: false, releases });
    terminal.pty.onExit(({ exitCode }) => {
      this.note(`the console exits with ${exitCode}`);
      if (terminal === this.terminal) this.loseConsole();
    });
    await until(START_TIMEOUT_MS, () => terminal.bytes > 500 || terminal.exit);
    if (terminal.exit) return;
    this.end(this.#noConsole);
    this.#noConsole = undefined;
  }
}
