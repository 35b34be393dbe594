/** Root's console on another user's controller, in a made-up file system. */
import { expect, it, vi } from 'vitest';
import { whereaboutsOf } from '../../../src/client/recovery/whereabouts.js';

const system = vi.hoisted(() => ({ environ: '', socket: '' }));

vi.mock('node:fs', () => ({
  existsSync: () => true,
  lstatSync: () => ({ uid: 4321, isSymbolicLink: () => false }),
  realpathSync: (path) => path,
  readdirSync: () => ['20'],
  readlinkSync: () => 'socket:[777]',
  readFileSync: (path) =>
    ({
      '/proc/55/environ': system.environ,
      '/proc/net/unix': `0000: 00000002 00000000 00010000 0001 01 777 ${system.socket}\n`,
    })[path],
}));

it.each([
  ['a login', 'XDG_RUNTIME_DIR=/run/user/4321\0', '/run/user/4321/roverdeck/55.sock'],
  ['a service', 'HOME=/home/ann\0', '/tmp/roverdeck-4321/55.sock'],
])("finds another user's controller of an earlier release, started by %s", (_, environ, socket) => {
  Object.assign(system, { environ, socket });
  expect(whereaboutsOf({ welcome: { pid: 55 }, socketPath: socket })).toBe('here');
});
