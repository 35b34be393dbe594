/** The machine here is made up: no real file is read, and no socket is dialled. */
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { howToReach, missedUsers, otherUsersSockets } from '../../../src/client/recovery/other-users.js';

/** Each path with its owner. */
const files = vi.hoisted(() => new Map());
const bound = vi.hoisted(() => []);

vi.mock('node:fs', () => ({
  existsSync: (path) => files.has(path),
  readFileSync: () =>
    ['Num RefCount Protocol Flags Type St Inode Path']
      .concat(bound.map((name) => `0000000000000000: 00000002 00000000 00010000 0001 01 31337 ${name}`))
      .join('\n'),
  lstatSync: (path) => ({ uid: files.get(path) }),
  readdirSync: (folder) =>
    [...files.keys()].flatMap((path) =>
      path.startsWith(`${folder}/`) ? path.slice(folder.length + 1).split('/')[0] : [],
    ),
}));

function controller(uid, pid, folder, boundAs = `${folder}/${pid}.sock`) {
  for (const path of [folder, `${folder}/${pid}.sock`, `/proc/${pid}`]) files.set(path, uid);
  bound.push(boundAs);
  return `${folder}/${pid}.sock`;
}

function become(uid, runtime = undefined) {
  vi.spyOn(process, 'getuid').mockReturnValue(uid);
  vi.stubEnv('XDG_RUNTIME_DIR', runtime);
}

beforeEach(() => void (files.clear(), (bound.length = 0)));
afterEach(() => void (vi.restoreAllMocks(), vi.unstubAllEnvs()));

it.each([undefined, '/run/user/1000'])(
  "root finds every user's sockets, with XDG_RUNTIME_DIR %s",
  (runtime) => {
    const theirs = [
      controller(1000, 11, '/run/user/1000/roverdeck'),
      controller(1001, 12, '/tmp/roverdeck-1001', '/home/ann/car.sock'),
      controller(1002, 13, '/srv/own place/roverdeck'),
    ];
    controller(0, 14, '/tmp/roverdeck-0');
    files.set('/tmp/roverdeck-1001/15.sock', 666);
    become(0, runtime);
    expect(otherUsersSockets()).toEqual(theirs);
    expect(missedUsers(theirs)).toEqual([]);
  },
);

it.each([
  [1000, undefined, 'run "sudo roverdeck estop"'],
  [0, '/srv/private', 'run this again without XDG_RUNTIME_DIR'],
])('user %s with XDG_RUNTIME_DIR %s reaches nobody else, and says whom it missed', (uid, runtime, advice) => {
  controller(1001, 12, '/tmp/roverdeck-1001');
  controller(uid, 13, `/tmp/roverdeck-${uid}`);
  bound.push('@roverdeck/1002/_dev_ttyUSB0-1f....', '/run/dbus/system_bus_socket');
  become(uid, runtime);
  expect([otherUsersSockets(), missedUsers([]), howToReach(1001)]).toEqual([[], [1001, 1002], advice]);
});

it("root says so when it reached only one of a user's controllers", () => {
  controller(1001, 12, '/tmp/roverdeck-1001');
  // This one has a /tmp of its own, as a service may.
  files.delete(controller(1001, 13, '/tmp/roverdeck-1001'));
  become(0);
  expect([missedUsers(otherUsersSockets()), howToReach(1001)]).toEqual([
    [1001],
    'run "roverdeck estop" as user 1001',
  ]);
});
