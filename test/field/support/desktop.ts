/** Real terminals on an X server of the lab's own, worked through its keyboard and mouse. */
import { execFile } from 'node:child_process';
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { eventually } from '../../support/lab.js';
import { Operator } from '../../support/operator.js';
import { useLab } from '../../support/use-lab.js';
import { MULTIPLEXERS } from './routes.js';

const [COLUMNS, ROWS] = [100, 24];
const options = (...settings) => settings.flatMap((setting) => ['-o', setting]);

/** Small fonts, because two of them draw with OpenGL in software. */
export const TERMINALS = {
  kitty: [
    'kitty',
    '--config',
    'NONE',
    ...options(
      'font_size=5',
      'remember_window_size=no',
      `initial_window_width=${COLUMNS}c`,
      `initial_window_height=${ROWS}c`,
      'update_check_interval=0',
    ),
  ],
  // As the other two do by default, it then turns the wheel into arrow keys.
  xterm: ['xterm', '-geometry', `${COLUMNS}x${ROWS}`, '-xrm', 'XTerm*alternateScroll: true', '-e'],
  alacritty: [
    'alacritty',
    ...options('font.size=5', `window.dimensions.columns=${COLUMNS}`, `window.dimensions.lines=${ROWS}`),
    '-e',
  ],
};

/** Its screen is a copy, made from all that `script` passes on to the real terminal. */
class Window extends Operator {
  #log;
  #down;

  constructor(lab) {
    super(COLUMNS, ROWS);
    this.lab = lab;
    writeFileSync(lab.file('output'), '');
    this.#log = openSync(lab.file('output'));
    const following = setInterval(() => this.#follow(), 20);
    onTestFinished(() => (clearInterval(following), closeSync(this.#log)));
  }

  async open(name, command) {
    const script = ['script', '--quiet', '--flush', '--log-out', this.lab.file('output'), '--command'];
    // alacritty puts the account's home back, and the lab knows its processes by theirs.
    const home = ['env', `HOME=${this.lab.folder}`];
    // A shell stays in between, since `script` stops whenever its own child does.
    const run = this.lab.spawn([...TERMINALS[name], ...home, ...script, `${command.join(' ')}; exit`]);
    this.pid = run.child.pid;
    await eventually(
      () => `${name} to show the console: ${run.stderr}\n${this.screen}`,
      () => this.has('SPACE e-stop'),
      45_000,
    );
    this.id = await this.xdotool('search', '--sync', '--onlyvisible', '--class', name);
    await this.focus();
    await this.ready();
  }

  async xdotool(...args) {
    const { stdout } = await promisify(execFile)('xdotool', args.map(String), {
      env: this.lab.env,
      timeout: 15_000,
    });
    return stdout.trim();
  }

  focus() {
    return this.xdotool('mousemove', '--window', this.id, 50, 50, 'windowfocus', '--sync', this.id);
  }

  /** Opens another window, and gives a function that moves the focus to it. */
  async neighbour() {
    this.lab.spawn(['xterm', '-class', 'Neighbour', '-geometry', '10x2+700+500', '-e', 'cat']);
    const id = await this.xdotool('search', '--sync', '--onlyvisible', '--class', 'Neighbour');
    return () => this.xdotool('mousemove', '--window', id, 5, 5, 'windowfocus', '--sync', id);
  }

  async grabKeyboard() {
    const grabber = this.lab.spawn(['/usr/bin/python3', resolve('test/field/support/grab-keyboard.py')]);
    await eventually(
      () => `the grab: ${grabber.stdout}${grabber.stderr}`,
      () => grabber.stdout.includes('grabbed'),
    );
    return () => (grabber.child.kill(), grabber.ended);
  }

  /** Keys go by their X names, such as `w` and `Up`. */
  tap(key) {
    return this.xdotool('key', '--delay', 60, key === '\r' ? 'Return' : key);
  }

  async hold(key) {
    await this.letGo();
    this.#down = key;
    await this.xdotool('keydown', key);
  }

  async letGo() {
    if (this.#down) await this.xdotool('keyup', this.#down);
    this.#down = undefined;
  }

  wheel(way, notches, everyMs) {
    return this.xdotool('click', '--repeat', notches, '--delay', everyMs, { up: 4, down: 5 }[way]);
  }

  #follow() {
    const buffer = Buffer.allocUnsafe(65_536);
    this.emulator.write(buffer.subarray(0, readSync(this.#log, buffer)));
  }
}

/** A ready console in the named terminal, on a new X server whose keys repeat 30 times a second after 400 ms. */
export async function useTerminal(name, ids, { inside, layout, args = [] } = {}) {
  const lab = await useLab(...ids);
  const settings = '-displayfd 1 -nolisten tcp -noreset -screen 0 800x600x24 -ardelay 400 -arinterval 33';
  const server = lab.spawn(['Xvfb', ...settings.split(' ')]);
  // Killed outright with the lab, it would leave its socket behind.
  onTestFinished(() => (server.child.kill(), server.ended));
  await eventually(
    () => `Xvfb: ${server.stderr}`,
    () => server.stdout.includes('\n'),
  );
  Object.assign(lab.env, {
    DISPLAY: `:${server.stdout.trim()}`,
    LIBGL_ALWAYS_SOFTWARE: '1',
    LP_NUM_THREADS: '0',
    MESA_SHADER_CACHE_DIR: resolve('node_modules/.cache/mesa'),
    WINIT_X11_SCALE_FACTOR: '1',
  });
  const window = new Window(lab);
  if (layout) {
    // The keyboard that xdotool types on takes a layout only once it has been used.
    await window.tap('Shift_L');
    await lab.spawn(['setxkbmap', layout]).ended;
  }
  const command = [process.execPath, lab.bin, ...lab.flags, ...args];
  window.measured = !inside;
  await window.open(name, inside ? MULTIPLEXERS[inside](lab, command) : command);
  return { lab, window, ...lab.devices };
}
