/** Which controller a command joins, among robots that differ in one thing. No socket is dialled here. */
import { symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { findController, requireController } from '../../src/cli/join.js';
import { survey } from '../../src/client/recovery/survey.js';
import { wantedRig } from '../../src/config/devices.js';
import { resolveSettings } from '../../src/config/load.js';
import { parseToml } from '../../src/config/toml-file.js';
import { useLedger } from '../support/state-folder.js';

vi.mock('../../src/client/recovery/survey.js', async (original) => ({
  ...(await original()),
  survey: vi.fn(),
}));

const BRIDGE = 'ws://127.0.0.1:9';
const load = (config, flags = {}) => resolveSettings(parseToml(Buffer.from(config), 'c'), 'c', flags);
const ros = (more = '') => `[ros]\naddress = "${BRIDGE}"\n${more}`;
const topic = (name) => `cmd_vel_topic = "/${name}/cmd_vel"\n`;
const kmc = (port, more = '') => `[kmc]\naddress = "${file(port)}"\n${more}`;
const named = (name, port, kind = 'kmc') =>
  `[devices.${name}]\nkind = "${kind}"\naddress = "${file(port)}"\n`;

let folder, running, silent;
const file = (name) => join(folder, name);

beforeEach(() => {
  [{ folder }, running, silent] = [useLedger(), [], []];
  survey.mockImplementation(async ({ only }) => {
    const isAsked = ({ path }) => only === undefined || path === only;
    return { running: running.filter(isAsked), silent: silent.filter(isAsked) };
  });
});

/** A controller whose socket is the file `name`. */
function serve(name, config, flags = {}) {
  const settings = load(config, flags);
  const rig = wantedRig(settings).map((entry) =>
    entry.simulated ? { ...entry, settings: { ...entry.settings, address: '127.0.0.1:7' } } : entry,
  );
  const client = { welcome: { pid: 7, rig }, snapshot: { robot: settings.robot ?? 'host' }, close: vi.fn() };
  writeFileSync(file(name), '');
  running.push({ path: file(name), client });
  return client;
}

function freeze(name) {
  writeFileSync(file(name), '');
  silent.push({ path: file(name), error: new Error('it does not answer') });
}

/** Each gives the name of the controller that it joins, "own" if it would start one, or why it is refused. */
const route =
  (find, wish) =>
  (config = '', flags = {}, device = wish.device) =>
    find({ ...wish, settings: load(config, flags), flags, device }).then(
      (joined) => (joined ? basename(joined.path) : 'own'),
      (error) => error.message,
    );
const console = route(findController, { console: true });
const pipe = route(findController, {});
const attach = route(requireController, { console: true });
const status = route(requireController, { harmless: true });
const send = route(findController, { device: 'kmc' });
const stop = route(findController, { device: 'kmc', harmless: true });
const sendRos = route(findController, { device: 'ros' });
const stopRos = route(findController, { device: 'ros', harmless: true });

describe('two robots on one bridge', () => {
  it.each([
    ['topic', ros(topic('one')), ros(topic('two'))],
    ['namespace', ros('namespace = "one"'), ros('namespace = "two"')],
    ['path', `[ros]\naddress = "${BRIDGE}/one"`, `[ros]\naddress = "${BRIDGE}/two"`],
    ['topic, where one leaves it out', ros(topic('one')), ros()],
  ])('are told apart by their %s', async (_, one, two) => {
    serve('one', one);
    for (const each of [console, pipe, sendRos, stopRos]) expect(await each(two)).toBe('own');
    expect(await attach(two)).toMatch(/^controller 7 is running, but its ROS is at ws:.*, not ws:/);
    serve('two', two);
    for (const each of [console, pipe, sendRos, stopRos, attach, status])
      expect([await each(one), await each(two)]).toEqual(['one', 'two']);
  });

  it('an address by flag joins whatever topic is there, unless one is stated or there are two', async () => {
    serve('one', ros(topic('one')));
    expect(await sendRos('', { ros: BRIDGE })).toBe('one');
    expect(await sendRos(`[ros]\n${topic('two')}`, { ros: BRIDGE })).toBe('own');
    expect(await stopRos('[ros]\nnamespace = "two"', { ros: BRIDGE })).toBe('own');
    expect(await stopRos('[ros]\ncmd_vel_topic = "cmd_vel"', { ros: BRIDGE })).toBe('own');
    serve('two', ros(topic('two')));
    expect(await sendRos('', { ros: BRIDGE })).toMatch(/^several controllers/);
  });

  it('a topic without an address chooses between them, for a stop too', async () => {
    serve('one', ros(topic('one')));
    expect(await stopRos(`[ros]\n${topic('two')}`)).toBe('own');
    serve('two', ros(topic('two')));
    expect(await stopRos(`[ros]\n${topic('two')}`)).toBe('two');
  });

  it('an address by flag does not guess between two of one controller', async () => {
    const table = (name) => `[devices.${name}]\nkind = "ros"\naddress = "${BRIDGE}"\n${topic(name)}`;
    serve('both', table('front') + table('back'));
    expect(await stopRos('', { ros: BRIDGE })).toMatch('it has front and back there; name the one');
  });

  it('a device that is called "arm" does not take --arm for its address', async () => {
    const table = `[devices.arm]\nkind = "ros"\naddress = "${BRIDGE}"\n`;
    serve('one', table + topic('one'));
    expect(await send(table, { arm: true }, 'arm')).toBe('own');
  });
});

describe('one device with other settings', () => {
  it('is refused with the difference, bar a stop and a look', async () => {
    const client = serve('fast', kmc('a', 'max_speed_mps = 2'));
    const slow = kmc('a', 'max_speed_mps = 0.2');
    for (const each of [console, pipe, send, attach])
      expect(await each(slow)).toMatch(`owns KMC at ${file('a')}, but its kmc.max_speed_mps is 2, not 0.2;`);
    expect(client.close).toHaveBeenCalledTimes(4);
    expect([await stop(slow), await status(slow)]).toEqual(['fast', 'fast']);
    expect([await send(kmc('a')), await send(), await attach()]).toEqual(['fast', 'fast', 'fast']);
    expect(await send('[kmc]\nmax_speed_mps = 0.2')).toMatch('is 2, not 0.2');
  });

  it('is known under a link to its port', async () => {
    writeFileSync(file('a'), '');
    symlinkSync(file('a'), file('by-id'));
    serve('car', kmc('by-id'));
    expect([await send(kmc('a')), await send(kmc('b'))]).toEqual(['car', 'own']);
  });

  it('is not driven under the name of its neighbour, nor as another kind', async () => {
    serve('car', named('left', 'a') + named('right', 'b'));
    const swapped = named('left', 'b') + named('right', 'a');
    expect(await send(swapped, {}, 'left')).toMatch('that device is called right there, not left');
    expect(await console(swapped)).toMatch('called right there, not left, and that device is called left');
    expect(await stop(named('left', 'a', 'suspension'), {}, 'left')).toMatch('is a kmc, not a suspension');
    expect([await send('', {}, 'left'), await send('', {}, 'middle')]).toEqual(['car', 'own']);
  });

  it('is not joined by a console that wants more devices', async () => {
    serve('car', kmc('a'));
    expect(await console(kmc('a') + named('second', 'b'))).toMatch(`it has no second at ${file('b')}`);
  });

  it('is joined in release 0.1.0, which lacks newer settings, only at their defaults', async () => {
    const { welcome } = serve('old', ros());
    delete welcome.rig[0].kind;
    delete welcome.rig[0].settings.max_sideways_mps;
    expect(await sendRos(ros('max_sideways_mps = 0'))).toBe('old');
    expect(await sendRos(ros('max_sideways_mps = 1'))).toMatch('ros.max_sideways_mps is not set, not 1');
  });
});

describe("a robot's name", () => {
  const car = (number) => `robot = "car${number}"\n${kmc(`tty${number}`)}`;

  it('chooses among several', async () => {
    serve('one', car(1));
    serve('two', car(2));
    expect(await send()).toMatch(`choose with --socket ${file('one')} or ${file('two')}, or with --robot`);
    for (const each of [send, attach, status]) expect(await each('', { robot: 'car2' })).toBe('two');
    for (const each of [attach, status]) expect(await each(car(1), { robot: 'car2' })).toBe('two');
    expect(await status('', { robot: 'car3' })).toMatch('it is robot car1, not car3');
  });

  it("never leads to the config's own device while a robot of that name has another", async () => {
    serve('two', car(2));
    for (const each of [send, pipe, console])
      expect(await each(car(1), { robot: 'car2' })).toMatch(
        `its KMC is at ${file('tty2')}, not ${file('tty1')}`,
      );
  });

  it("lets two scripts each have one of a robot's devices", async () => {
    serve('script', `robot = "car1"\n${named('left', 'a')}`);
    expect(await send(`robot = "car1"\n${named('left', 'a')}${named('right', 'b')}`, {}, 'right')).toBe(
      'own',
    );
  });

  it("keeps motion from a machine that goes by another, and a config's name keeps no stop from it", async () => {
    serve('one', car(1));
    const renamed = `robot = "old"\n${kmc('tty1')}`;
    expect(await send(renamed)).toMatch('it is robot car1, not old');
    expect(await stop(renamed)).toBe('one');
    expect(await stop(car(1), { robot: 'car2' })).toMatch('it is robot car1, not car2');
  });

  it('is not taken for that of a controller of release 0.1.0, unless the address agrees', async () => {
    delete serve('old', kmc('tty1')).snapshot.robot;
    expect([await send('', { robot: 'car2' }), await send(car(1))]).toEqual(['own', 'old']);
    expect(await attach('', { robot: 'car2' })).toMatch('gives no robot name');
  });
});

describe('simulators', () => {
  it('--sim joins no controller that has any real device', async () => {
    serve('mixed', `[kmc]\naddress = "sim"\n${named('real', 'a')}`);
    expect([await pipe(kmc('a'), { sim: true }), await send('', { sim: true })]).toEqual(['own', 'own']);
    expect(await send('', { sim: true, socket: file('mixed') })).toMatch('real is real, and --sim was given');
    serve('toy', '', { sim: true });
    expect([await pipe(kmc('a'), { sim: true }), await send('', { sim: true })]).toEqual(['toy', 'toy']);
  });

  it('a simulated robot stands in for attach, and only while the real one is not running', async () => {
    serve('toy', '', { sim: true });
    expect([await attach(kmc('a')), await send(kmc('a'))]).toEqual(['toy', 'own']);
    serve('car', kmc('a', 'max_speed_mps = 2'));
    expect(await attach(kmc('a'))).toBe('car');
    expect(await attach(kmc('a', 'max_speed_mps = 1'))).toMatch('is 2, not 1');
  });
});

describe('a socket', () => {
  it("by flag outranks the config's address, and its other settings only for a stop", async () => {
    serve('one', ros(topic('one')));
    const socket = { socket: file('one') };
    expect(await sendRos('[ros]\naddress = "127.0.0.1:8"', socket)).toBe('one');
    expect(await sendRos(ros(topic('two')), socket)).toMatch('cmd_vel_topic is "/one/cmd_vel", not');
    expect(await stopRos(ros(topic('two')), socket)).toBe('one');
  });

  it('in the config chooses, where no address does', async () => {
    serve('one', kmc('a'));
    serve('two', kmc('b'));
    const config = `[controller]\nsocket = "${file('two')}"\n`;
    expect([await send(config), await attach(config)]).toEqual(['two', 'two']);
    expect(await send(config + kmc('a'))).toBe('one');
  });
});

it('a controller that does not answer is not passed over by a guess, nor by a script', async () => {
  serve('one', kmc('a'));
  freeze('frozen');
  for (const each of [attach, send]) expect(await each()).toMatch(/^several controllers/);
  expect(await send(kmc('a'))).toBe('one');
  expect([await send(kmc('b')), await console(kmc('b'))]).toEqual(['it does not answer', 'own']);
});

it('takes a seat that is kept for stops only for a harmless command to one device', async () => {
  survey.mockClear();
  for (const wish of [{ harmless: true, device: 'kmc' }, { harmless: true }, { device: 'kmc' }])
    await findController({ ...wish, settings: load(''), flags: {} });
  expect(survey.mock.calls.map(([{ urgent }]) => urgent ?? false)).toEqual([true, false, false]);
});
