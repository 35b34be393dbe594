/** The ways in which an operator reaches a console over a network. */
import { writeFileSync } from 'node:fs';
import { startSshd } from './sshd.js';

/** Each gives the command that runs `command` inside it, apart from any other on this machine. */
export const MULTIPLEXERS = {
  tmux: (lab, command) => ['tmux', '-S', lab.file('tmux'), '-f', '/dev/null', 'new', ...command],
  screen: (lab, command) => [
    'env',
    `SCREENDIR=${lab.file('screens')}`,
    'screen',
    '-U',
    '-c',
    '/dev/null',
    ...command,
  ],
};

const consoleOf = (lab, args) => [process.execPath, lab.bin, ...lab.flags, ...args];

const overSsh = (wrap) => async (lab, network, args) => {
  await startSshd(lab, { robot: network });
  return ['ssh', '-t', 'robot', ...wrap(lab, consoleOf(lab, args))];
};

/** Each prepares the robot's end, and gives the command that the operator types. */
const ROUTES = {
  'ssh -t': overSsh((_, command) => command),
  tmux: overSsh(MULTIPLEXERS.tmux),
  screen: overSsh(MULTIPLEXERS.screen),
  vim: overSsh((lab, command) => {
    // With no status line, the console has the whole screen. Its keys go straight to the job.
    const script = `set laststatus=0 encoding=utf-8\ncall term_start(${JSON.stringify(command)}, {'curwin': 1})`;
    writeFileSync(lab.file('vimrc'), script);
    return ['vim', '--clean', '-n', '-S', lab.file('vimrc')];
  }),
  async 'attach --ssh'(lab, network, args) {
    await Promise.all([startSshd(lab, { robot: network }), lab.serve(...args)]);
    return [process.execPath, lab.bin, 'attach', '--ssh', 'robot', ...args];
  },
  async mosh(lab, network, args) {
    const server = ['mosh-server', 'new', '-i', '127.0.0.1', '-p', '0', '--', ...consoleOf(lab, args)];
    const [, port, key] = /MOSH CONNECT (\d+) (\S+)/.exec((await lab.spawn(server).ended).stdout);
    const env = [`MOSH_KEY=${key}`, 'MOSH_PREDICTION_DISPLAY=never'];
    return ['env', ...env, 'mosh-client', '127.0.0.1', String(await network.udp(Number(port)))];
  },
};

/** The routes on which the console can measure the whole link, with and without key releases. */
export const MEASURED = ['ssh -t', 'attach --ssh'].flatMap((route) =>
  [false, true].map((releases) => ({
    route,
    releases,
    title: `${route}, ${releases ? 'releases' : 'repeats'}`,
  })),
);
export const UNMEASURED = ['tmux', 'screen', 'vim', 'mosh'];

/** A ready console on the lab's devices, at the far end of `network`. */
export async function reach(lab, network, route, { args = [], ...options } = {}) {
  const terminal = lab.terminal(await ROUTES[route](lab, network, args), { columns: 120, ...options });
  terminal.measured = !UNMEASURED.includes(route);
  terminal.patienceMs += 2 * network.roundTripMs;
  await terminal.ready();
  return terminal;
}
