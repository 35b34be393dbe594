/** Simulators on real ptys and sockets, and a private home for the program under test. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DEFAULT_DEVICES, deviceOf, DEVICES } from '../../src/devices/index.js';
import { host } from '../../src/simulation/host.js';
import { eventually } from './eventually.js';
import { LAB_PREFIX } from './stalls.js';
import { Terminal } from './terminal.js';

export const BIN = resolve(process.env.ROVERDECK_UNDER_TEST ?? 'bin/roverdeck.js');
/** The profile of the board that is simulated when none is named. */
export const DEMO_PROFILE = resolve('test/support/demo-board.toml');
export const ALL = DEFAULT_DEVICES.map(({ id }) => id);

/** node-pty's descriptors are inherited, and a child that held one would keep an unplugged port alive. */
const CLOSE_INHERITED =
  'for fd in /dev/fd/*; do n=${fd##*/}; [ "$n" -gt 2 ] && eval "exec $n>&-"; done; exec "$@"';

export { eventually };

/** A process's state letter, or undefined once it has ended. */
export function stateOf(pid) {
  try {
    const state = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1][0];
    return state === 'Z' ? undefined : state;
  } catch {
    return undefined;
  }
}

class LabDevice {
  /** Every read, with its time. */
  reads = [];
  /** Each change between moving and still, with its time. */
  changes = [];
  peers = new Set();

  constructor(device, sim, folder) {
    Object.assign(this, { device, sim, path: join(folder, `tty-${device.id}`) });
  }

  get received() {
    return Buffer.concat(this.reads.map(({ data }) => data));
  }

  get starts() {
    return this.changes.filter(({ moving }) => moving).length;
  }

  async plug() {
    const { sim } = this;
    const watch = () => {
      if (sim.moving !== (this.changes.at(-1)?.moving ?? false))
        this.changes.push({ atMs: performance.now(), moving: sim.moving });
    };
    const tapped = {
      accept: (peer) => {
        const handler = sim.accept(peer);
        this.peers.add(peer);
        const data = (chunk) => {
          this.reads.push({ atMs: performance.now(), data: chunk });
          handler.data(chunk);
          watch();
        };
        return { data, closed: () => (this.peers.delete(peer), handler.closed?.()) };
      },
      tick: (elapsedMs) => (sim.tick(elapsedMs), watch()),
    };
    this.hosted = await host(tapped, this.device.serial !== undefined);
    if (this.device.serial) symlinkSync(this.hosted.address, this.path);
    this.address = this.device.serial ? this.path : this.hosted.address;
  }

  unplug() {
    rmSync(this.path, { force: true });
    this.hosted?.close();
    this.hosted = undefined;
  }

  /** Resets each TCP client. */
  reset() {
    for (const peer of this.peers) peer.close();
  }
}

export class Lab {
  folder = mkdtempSync(LAB_PREFIX);
  env = {
    PATH: process.env.PATH,
    HOME: this.folder,
    XDG_RUNTIME_DIR: this.folder,
    LANG: 'C.UTF-8',
    TERM: 'xterm-256color',
    // Ink would draw only the last frame under CI; roverdeck must not care.
    CI: 'true',
  };
  devices = {};
  bin = BIN;
  profile = DEMO_PROFILE;
  #children = [];
  #terminals = [];

  static async with(...ids) {
    const lab = new Lab();
    for (const device of DEVICES.filter(({ id }) => ids.includes(id))) {
      lab.devices[device.id] = new LabDevice(device, await device.simulator(), lab.folder);
      await lab.devices[device.id].plug();
    }
    // The real board is not known to have one, so no test may lean on it.
    lab.devices.kmc?.sim.faults.add('no-watchdog');
    lab.devices.board?.sim.faults.add('no-watchdog');
    return lab;
  }

  /** Another simulator, under a name of its own. It has no flag, so a config must name it. */
  async add(id, kind) {
    const device = deviceOf({ id, kind });
    const added = (this.devices[id] = new LabDevice(device, await device.simulator(), this.folder));
    if (kind === 'kmc') added.sim.faults.add('no-watchdog');
    await added.plug();
    return added;
  }

  /** Writes a config file, and gives the flags that choose it. */
  config(name, text) {
    writeFileSync(this.file(name), text);
    return ['--config', this.file(name)];
  }

  get flags() {
    return Object.values(this.devices).flatMap(({ device: { id, kind }, address }) =>
      id === kind ? [`--${id}`, address, ...(id === 'board' ? ['--profile', this.profile] : [])] : [],
    );
  }

  get moving() {
    return Object.keys(this.devices).filter((id) => this.devices[id].sim.moving);
  }

  /** The pids of the controllers that have listed themselves here. */
  get controllers() {
    const names = readdirSync(this.folder).includes('roverdeck')
      ? readdirSync(join(this.folder, 'roverdeck'))
      : [];
    return names.map((name) => parseInt(name)).filter(stateOf);
  }

  /** The pids of all that was started here, however it has detached itself since. */
  get processes() {
    const livesHere = (pid) => {
      try {
        return readFileSync(`/proc/${pid}/environ`, 'latin1').split('\0').includes(`HOME=${this.folder}`);
      } catch {
        return false;
      }
    };
    return readdirSync('/proc')
      .map(Number)
      .filter((pid) => pid > 0 && livesHere(pid));
  }

  file(name) {
    return join(this.folder, name);
  }

  /** Any program in a pseudo-terminal. */
  terminal(command, options = {}) {
    const terminal = new Terminal('bash', ['-c', CLOSE_INHERITED, 'bash', ...command], {
      ...options,
      env: { ...this.env, ...options.env },
    });
    terminal.lab = this;
    this.#terminals.push(terminal);
    return terminal;
  }

  open(args, options = {}) {
    return this.terminal([process.execPath, this.bin, ...args], options);
  }

  /** The console on this lab's devices, once each is live. */
  async console(args = [], options = {}) {
    const terminal = this.open([...this.flags, ...args], options);
    await terminal.ready();
    return terminal;
  }

  /** Any program without a terminal. */
  spawn(command, cwd = undefined, input = 'ignore') {
    const child = spawn('bash', ['-c', CLOSE_INHERITED, 'bash', ...command], {
      env: this.env,
      cwd,
      stdio: [input, 'pipe', 'pipe'],
    });
    const run = { child, stdout: '', stderr: '', code: undefined };
    child.stdout.on('data', (chunk) => (run.stdout += chunk));
    child.stderr.on('data', (chunk) => (run.stderr += chunk));
    run.ended = once(child, 'close').then(([code]) => Object.assign(run, { code }));
    this.#children.push(child);
    return run;
  }

  start(...args) {
    return this.spawn([process.execPath, this.bin, ...args]);
  }

  run(...args) {
    return this.start(...args).ended;
  }

  async serve(...args) {
    const served = this.start('serve', ...this.flags, ...args);
    await eventually(
      () => `serve: ${served.stderr}`,
      () => served.stdout.includes('listens on'),
    );
    return served;
  }

  async close() {
    for (const terminal of this.#terminals) terminal.kill('SIGKILL');
    for (const child of this.#children) child.kill('SIGKILL');
    // One may be replacing another at this moment, so look again until none is left.
    await eventually("the lab's processes to end", () => {
      const pids = this.processes;
      for (const pid of pids) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It has just ended.
        }
      }
      return pids.length === 0;
    });
    for (const device of Object.values(this.devices)) device.unplug();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
