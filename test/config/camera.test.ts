import { expect, it } from 'vitest';
import { compare } from '../../src/cli/agreement.js';
import { parseArguments } from '../../src/cli/arguments.js';
import { cameraFor } from '../../src/config/camera.js';
import { bindKeys } from '../../src/config/bind-keys.js';
import { resolveSettings } from '../../src/config/load.js';
import { printSettings } from '../../src/config/print.js';
import { parseToml } from '../../src/config/toml-file.js';

const load = (text, flags = {}) => resolveSettings(parseToml(Buffer.from(text), 'c.toml'), 'c.toml', flags);
const SECRET = 'http://pi:secret@cam/stream';

it.each([
  [() => load('', { camera: 'rtsp://pi:secret@cam/1' }), '--camera: the camera must be "http://'],
  [() => load('', { camera: 'http://pi:secret/x@cam/' }), 'write / as %2F'],
  [() => load('', { camera: 'http://pi:12/secret@cam/' }), 'write / as %2F'],
  [() => load('', { camera: '/dev/video0' }), 'needs a server such as ustreamer'],
  [() => load('', { camera: 'ws://pi:secret@cam:9090' }), 'a ROS camera needs its topic'],
  [() => load('[camera]\nrequired = true'), 'required needs a url'],
  [() => load('[camera]\nrotate = 45'), 'camera.rotate must be 0, 90, 180 or 270, got 45'],
  [() => load(`[camera]\nurl = ${SECRET}`), 'line 2 (url = http://…)'],
  [() => load(`[camera]\nurl = ["${SECRET}"]`), 'camera.url must be text'],
  [() => load(`camera = "${SECRET}"`), 'camera must be a table'],
  [() => parseArguments([SECRET]), 'unknown command "http://…"'],
  [() => load(printSettings(load('', { camera: SECRET }))), 'put the password or token back'],
])('names the fix for a bad camera, and never its password: %#', (act, words) => {
  expect(act).toThrow(words);
  expect(act).not.toThrow('secret');
});

it('prints a URL without its login and tokens', () => {
  const printed = printSettings(load('', { camera: 'http://pi:secret@cam:81/?action=stream&pwd=secret' }));
  expect(printed).toContain('url = "http://***@cam:81/?action=stream&***"');
});

it("puts the simulated room in place of the config's camera with --sim", () => {
  const urlOf = (text, flags) => load(text, { sim: true, ...flags }).camera.url;
  const named = `[camera]\nurl = "${SECRET}"`;
  expect([urlOf(named), urlOf(''), urlOf(named, { camera: 'http://b/' })]).toEqual([
    'sim',
    undefined,
    'http://b/',
  ]);
});

it("shows the console's camera or else the controller's, and lets either require it", () => {
  const [none, own] = [load('').camera, load('', { camera: 'http://b/' }).camera];
  const offered = { url: 'http://a/', required: true, rotate: 180, of_a_later_release: 1 };
  expect(cameraFor(none, undefined)).toBeUndefined();
  expect(cameraFor(none, offered)).toMatchObject({ url: 'http://a/', rotate: 180, required: true });
  expect(cameraFor(own, offered)).toMatchObject({ url: 'http://b/', rotate: 0, required: true });
});

it("keeps a controller's requirement when the rest of its table cannot be read", () => {
  const offered = { url: 'rtsp://a/', required: true };
  expect(cameraFor(load('', { camera: 'http://b/' }).camera, offered)).toMatchObject({ required: true });
});

it('takes no simulated room for a real camera that is required', () => {
  const room = load('', { camera: 'sim' }).camera;
  expect(cameraFor(room, { url: 'http://a/', required: true })).toMatchObject({ url: 'http://a/' });
  expect(cameraFor(room, { url: 'rtsp://a/', required: true })).toBeUndefined();
  expect(cameraFor(room, { url: 'http://a/' })).toMatchObject({ url: 'sim' });
});

it('lets no script whose config requires a picture join a controller that does not', async () => {
  const settings = load('[camera]\nurl = "http://a/"\nrequired = true');
  const differences = async (camera, console) =>
    (await compare({ settings, flags: {}, console }, { rig: [], camera })).differences;
  for (const camera of [undefined, { url: 'http://a/', required: false }])
    expect(await differences(camera)).toEqual(['it does not have camera.required']);
  expect([await differences(settings.camera), await differences(undefined, true)]).toEqual([[], []]);
});

it('gives up its keys to a config that uses them', () => {
  const { global } = bindKeys({ marker: ['/'], multivator_diagnostics: [';'] });
  expect(global.filter(({ forCamera }) => forCamera).map(({ keys }) => keys)).toEqual([[], []]);
});
