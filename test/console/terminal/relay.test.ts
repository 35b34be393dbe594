import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { inspectProcess, isRelayed } from '../../../src/console/terminal/relay.js';

const LOGIN = { SSH_CONNECTION: '127.0.0.1 50000 127.0.0.1 22', SSH_TTY: '/dev/pts/3' };
const SUDO = { SUDO_USER: 'pi' };
const onSshTty = { env: LOGIN, onSshTty: true };
const sshd = { env: {} };

/** The console comes first and its ancestors follow. The last but one leads the session. */
function family(...processes) {
  const leader = process.pid + processes.length - 2;
  return (pid) => {
    const facts = processes[pid - process.pid];
    return facts && { onSshTty: false, parent: pid + 1, leader, ...facts };
  };
}

it.each([
  ['a local terminal', false, [{ env: {} }]],
  ["sshd's own terminal", false, [onSshTty, onSshTty, sshd]],
  ["sshd's own terminal, with no /proc", false, [onSshTty]],
  ['another terminal in an SSH login', true, [{ env: LOGIN }, { env: LOGIN }, onSshTty]],
  ['ssh -X with no terminal of its own', true, [{ env: { SSH_CONNECTION: LOGIN.SSH_CONNECTION } }]],
  ["a window that has an ended login's terminal number", true, [onSshTty, onSshTty, { env: LOGIN }]],
  ["sudo on sshd's terminal", false, [{ env: SUDO }, onSshTty, onSshTty, sshd]],
  ['sudo on another terminal in an SSH login', true, [{ env: SUDO }, { env: LOGIN }]],
  ['zellij under sudo -i', true, [{ env: { ...SUDO, ZELLIJ: '0' } }, onSshTty, onSshTty, sshd]],
  ["vim's terminal under sudo -i", true, [{ env: SUDO, leader: 1 }, { env: SUDO }, onSshTty, onSshTty, sshd]],
  ['a shell under sudo -i', false, [{ env: SUDO }, { env: SUDO }, onSshTty, onSshTty, sshd]],
  ['sudo -E whose caller cannot be read', true, [{ env: { ...LOGIN, ...SUDO } }]],
  ['tmux that was started locally', true, [{ env: { TMUX: '/tmp/tmux-0/default,1,0' } }]],
  ['zellij that was started locally', true, [{ env: { ZELLIJ: '0' } }]],
  ["ssh from inside the operator's screen", true, [{ ...onSshTty, env: { ...LOGIN, TERM: 'screen' } }]],
])('%s is relayed: %s', (_, relayed, processes) => {
  expect(isRelayed(family(...processes))).toBe(relayed);
});

it.runIf(process.platform === 'linux')('reads the facts of a real process', async () => {
  const env = { SSH_TTY: '/dev/null', NOTE: 'a=b' };
  const child = spawn('/bin/sleep', ['10'], { env, detached: true, stdio: 'ignore' });
  onTestFinished(() => child.kill());
  await once(child, 'spawn');
  expect(inspectProcess(child.pid)).toMatchObject({
    env,
    onSshTty: true,
    parent: process.pid,
    leader: child.pid,
  });
});
