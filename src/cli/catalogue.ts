/** Every subcommand and flag, with its help. A subcommand's code is loaded only when it runs. */
import { DEVICES } from '../devices/index.js';
import type { Runner } from './invocation.js';

interface Flag {
  /** What its value is called. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

const deviceFlags = DEVICES.flatMap(({ id, title, defaultPort, scheme, flags = {} }): [string, Flag][] => [
  [
    id,
    defaultPort
      ? {
          value: `${scheme ? `${scheme}://` : ''}HOST[:PORT]`,
          help: `${title} on ${scheme ? 'a WebSocket' : 'TCP'} (port ${defaultPort}), or sim`,
        }
      : { value: 'PATH', help: `${title} on a serial port, tcp://HOST:PORT, or sim` },
  ],
  ...Object.entries(flags).map(([flag, key]): [string, Flag] => [
    flag,
    { value: key.endsWith('hz') ? 'HZ' : 'N', help: `overrides ${id}.${key}` },
  ]),
]);

const simulatorFlags = DEVICES.flatMap((device) => Object.entries(device.simulatorFlags ?? {}));

export const FLAGS: Readonly<Record<string, Flag>> = {
  ...Object.fromEntries([...deviceFlags, ...simulatorFlags]),
  profile: { value: 'NAME|FILE', help: `the board's profile; see "roverdeck profiles"` },
  sim: { help: 'use simulators, and never a real device' },
  room: { help: 'put simulated vehicles in a room, with a scanner and the obstacle limit' },
  robot: { value: 'NAME', help: "the robot's name; it must match that of a controller that is joined" },
  config: { value: 'FILE', help: 'settings, in place of ~/.config/roverdeck/config.toml' },
  socket: { value: 'PATH', help: "the controller's socket" },
  record: { value: 'FILE', help: 'record to this new file' },
  'no-record': { help: 'do not record' },
  gamepad: { value: 'PATH', help: 'also drive with this Linux joystick device' },
  camera: { value: 'URL', help: 'show this MJPEG, JPEG or ROS (ws://HOST:PORT/TOPIC) camera, or sim' },
  numbers: { help: "show the gamepad's axes and buttons by number, live, until Ctrl+C" },
  observe: { help: 'watch without taking control' },
  ssh: { value: 'HOST', help: 'reach the controller on HOST through ssh' },
  fleet: { help: "reach every host in the config's [fleet] through ssh; estop stops this computer too" },
  'remote-command': { value: 'COMMAND', help: 'how to run roverdeck on HOST (default: roverdeck)' },
  all: {
    help: `also ${DEVICES.filter(({ onRequest, id }) => onRequest && id !== 'board')
      .map(({ id }) => id)
      .join(' and ')}`,
  },
  'command-lag': { value: 'MS', help: 'delay all that goes to the devices' },
  'reply-lag': { value: 'MS', help: 'delay all that comes from them' },
  'read-rate': { value: 'BYTES', help: 'let each read only this much a second' },
  json: { help: 'print JSON' },
  watch: { help: 'go on until interrupted: JSON ten times a second, text on each change' },
  arm: { help: 'allow motion' },
  for: { value: 'SECONDS', help: 'how long motion lasts before it is made safe (default 1, at most 60)' },
  name: { value: 'NAME', help: 'what the banner and the recording call the program' },
  lockstep: { help: 'send the next status only once the program has answered the last' },
  device: { value: 'NAME', help: 'which multivator, where the config names several' },
  yes: { help: 'apply without asking' },
  html: {
    value: 'FILE',
    help: 'write one page with the track and plots; it replaces only an earlier report',
  },
  csv: { value: 'DIR', help: 'the folder for the tables' },
  join: { help: 'export all files of a format version 1 run as one, as later runs always are' },
};

export const DEVICE_FLAGS = [...deviceFlags.map(([name]) => name), 'profile', 'sim'];
const LINKS = [...DEVICE_FLAGS, 'robot', 'config', 'socket'];
const CONTROLLER = [...LINKS, 'record', 'no-record'];

/** A report keeps the figures and charts of each run until it has read the last. */
export const MAX_REPORTED_RUNS = 24;

export interface Subcommand {
  /** Its arguments. One ending in … may be several words, and one in brackets may be left out. */
  readonly args: readonly string[];
  /** Its heading in the main help. One without a group is not listed. */
  readonly group?: 'Drive' | 'Stop and watch' | 'Set up' | 'Recordings';
  readonly summary: string;
  readonly flags: readonly string[];
  /** Those of its flags that mean something else here than in FLAGS. */
  readonly ownFlags?: Readonly<Record<string, Flag>>;
  /** Those that may be given more than once. */
  readonly repeatable?: readonly string[];
  readonly example: string;
  readonly notes?: readonly string[];
  load(): Promise<Runner>;
}

export const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  '': {
    args: [],
    summary: 'the console, on the devices named by flags or config; with none, on simulators in a room',
    flags: [...CONTROLLER, 'room', 'camera', 'gamepad'],
    example: '--suspension /dev/ttyUSB0 --multivator sim',
    load: () => import('./commands/console.js'),
  },
  serve: {
    args: [],
    group: 'Drive',
    summary: 'run the controller alone, until it is told to end',
    flags: [...CONTROLLER, 'room', 'camera'],
    example: '--kmc /dev/ttyKMC',
    load: () => import('./commands/serve.js'),
  },
  attach: {
    args: [],
    group: 'Drive',
    summary: 'a console on a running controller; it takes control if nobody holds it',
    flags: ['observe', 'ssh', 'remote-command', 'robot', 'socket', 'config', 'camera', 'gamepad'],
    example: '--ssh pi@rover',
    load: () => import('./commands/attach.js'),
  },
  fleet: {
    args: [],
    group: 'Drive',
    summary: 'several robots on one screen; Space e-stops them all',
    flags: ['ssh', 'socket', 'sim', 'remote-command', 'config', 'gamepad', 'no-record'],
    ownFlags: {
      sim: { value: 'N', help: 'add N simulated cars, each with a program that laps' },
      ssh: { value: 'HOST', help: 'add the robot on HOST; give it once for each' },
      socket: { value: 'PATH', help: 'add a controller on this computer; give it once for each' },
      'no-record': { help: 'do not record the simulated cars' },
    },
    repeatable: ['ssh', 'socket'],
    example: '--ssh car1 --ssh car2',
    notes: ['With no robot named, it takes the hosts under [fleet] in the config.'],
    load: () => import('./commands/fleet.js'),
  },
  estop: {
    args: [],
    group: 'Stop and watch',
    summary: "e-stop every controller of this user, or with none, the config's devices",
    flags: ['ssh', 'fleet', 'remote-command', 'socket', 'config'],
    repeatable: ['ssh'],
    example: '--ssh car1 --ssh car2',
    load: () => import('./commands/estop.js'),
  },
  status: {
    args: [],
    group: 'Stop and watch',
    summary: "print a running controller's state, and any stop that is still owed",
    flags: ['json', 'watch', 'ssh', 'fleet', 'remote-command', 'robot', 'socket', 'config'],
    repeatable: ['ssh'],
    example: '--json --watch',
    load: () => import('./commands/status.js'),
  },
  pay: {
    args: [],
    group: 'Stop and watch',
    summary: 'send the stops that a controller which was killed still owes',
    flags: [],
    example: '',
    load: () => import('./commands/pay.js'),
  },
  send: {
    args: ['DEVICE', 'COMMAND…'],
    group: 'Drive',
    summary: 'send one command and print its reply',
    flags: ['arm', 'for', ...CONTROLLER],
    example: 'multivator "GetState Hitch"',
    notes: [
      ...DEVICES.flatMap(({ id, usage, vehicle }) => [
        `Commands for ${id}:`,
        ...[...usage, ...(vehicle ? ['drive FORWARD TURN'] : [])].map((form) => `  ${form}`),
      ]),
      'drive takes -1 to 1 on each axis, left positive, as a share of the speed limit.',
      'Commands joined by ; run in order before all is made safe: "SetMode Processing; Process #10000".',
    ],
    load: () => import('./commands/send.js'),
  },
  pipe: {
    args: [],
    group: 'Drive',
    summary: 'let a program drive, with one JSON object a line each way',
    flags: ['name', 'arm', 'lockstep', ...CONTROLLER],
    example: '--name lane-keeper --lockstep',
    notes: [
      'Lines in:',
      '  {"device":"kmc","mps":0.5,"radps":0.2}',
      '  {"device":"suspension","forward":0.5,"turn":0}',
      '  {"device":"multivator","command":"Process #11000"}',
      '  {"estop":"lidar lost"}',
      'Flush after each line. Motion lasts 250 ms unless renewed, or timeout_ms under [program].',
      'It needs i at an armed console, or --arm with no console in control.',
    ],
    load: () => import('./commands/pipe.js'),
  },
  settings: {
    args: ['save|apply', 'FILE'],
    group: 'Set up',
    summary: "save the multivator's settings to a new file, or apply a file's",
    flags: ['yes', 'device', 'multivator', 'sim', 'robot', 'config', 'socket'],
    example: 'apply field-a.toml',
    load: () => import('./commands/settings.js'),
  },
  config: {
    args: [],
    group: 'Set up',
    summary: 'print the effective settings as a commented file',
    flags: [...LINKS, 'no-record', 'camera', 'gamepad'],
    example: '--kmc /dev/ttyKMC > config.toml',
    load: () => import('./commands/config.js'),
  },
  profiles: {
    args: ['[print|check]', '[NAME|FILE]'],
    group: 'Set up',
    summary: 'list the board profiles, print one to copy, or show the bytes that one sends',
    flags: [],
    example: 'check my-rover.toml',
    load: () => import('./commands/profiles.js'),
  },
  doctor: {
    args: [],
    group: 'Set up',
    summary: 'find ports, test each link without moving anything, and name the fix',
    flags: [...LINKS, 'gamepad', 'numbers'],
    example: '--kmc /dev/ttyUSB0',
    load: () => import('./commands/doctor.js'),
  },
  sim: {
    args: [],
    group: 'Set up',
    summary: 'run the simulators alone and print their addresses',
    flags: [
      'all',
      'profile',
      'json',
      'command-lag',
      'reply-lag',
      'read-rate',
      ...simulatorFlags.map(([name]) => name),
    ],
    example: '--json',
    load: () => import('./commands/sim.js'),
  },
  'new-run': {
    args: ['[NAME]'],
    group: 'Recordings',
    summary: "close a running controller's recording, and start a new run with a name",
    flags: ['ssh', 'fleet', 'remote-command', 'robot', 'socket', 'config'],
    repeatable: ['ssh'],
    example: '"north field, pass 2"',
    notes: ['Nothing stops. A name has at most 40 characters, and replay, export and report take it.'],
    load: () => import('./commands/new-run.js'),
  },
  runs: {
    args: ['[FOLDER]'],
    group: 'Recordings',
    summary: 'list the recorded runs, with their name, date, length, stops and devices',
    flags: ['json', 'config'],
    example: '',
    load: () => import('./commands/runs.js'),
  },
  report: {
    args: ['[FILE|NAME…]'],
    group: 'Recordings',
    summary: 'sum up a run, or compare several; with none named, the last run',
    flags: ['json', 'html', 'config'],
    ownFlags: { json: { help: 'print each run as one line of JSON' } },
    example: 'monday.mcap tuesday.mcap --html report.html',
    notes: [`It takes up to ${MAX_REPORTED_RUNS} runs. Several files of one run count once.`],
    load: () => import('./commands/report.js'),
  },
  replay: {
    args: ['[FILE|NAME]'],
    group: 'Recordings',
    summary: 'show a run in the same panels; with none named, the last run',
    flags: ['config'],
    example: 'run.mcap',
    load: () => import('./commands/replay.js'),
  },
  export: {
    args: ['FILE|NAME'],
    group: 'Recordings',
    summary: 'write a recording as one table per channel',
    flags: ['csv', 'join', 'config'],
    example: 'run.mcap --csv tables',
    load: () => import('./commands/export.js'),
  },
  'camera-relay': {
    args: [],
    summary: 'the far end of a camera over ssh',
    flags: [],
    example: '',
    load: () => import('./commands/camera-relay.js'),
  },
  'note-stop': {
    args: ['FILE', 'JSON'],
    summary: "adds a guardian's stop to its controller's recording",
    flags: [],
    example: 'run.mcap {}',
    load: () => import('./commands/note-stop.js'),
  },
  bridge: {
    args: [],
    summary: 'the far end of "attach --ssh"',
    flags: ['socket', 'robot'],
    example: '',
    load: () => import('./commands/bridge.js'),
  },
};

/** Every flag, as this subcommand understands it. */
export function flagsFor(name: string): typeof FLAGS {
  return { ...FLAGS, ...SUBCOMMANDS[name]?.ownFlags };
}
