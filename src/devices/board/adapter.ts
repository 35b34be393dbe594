import { round } from '../../base/range.js';
import { now, until } from '../../base/time.js';
import type { Motion, Speeds } from '../../safety/supervisor.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Observer, Wiring } from '../device.js';
import { COAST_MS, type Travel } from '../travel.js';
import { type BoardCommand, checkExtra, parse } from './commands.js';
import {
  axesOf,
  fromAxes,
  fromValues,
  fromVelocity,
  limited,
  type Outputs,
  spanOf,
  toValues,
  travelOf,
} from './outputs.js';
import { profileOf, voiceOf } from './profile.js';
import { Protocol } from './protocol.js';
import { replyReader } from './reader.js';
import { Readings } from './readings.js';
import type { Settings, Telemetry } from './schema.js';
import { CommandStream, WHEELS } from './stream.js';
import { describe, isRoutine, readingsText } from './wording.js';

/** Long enough for each probe to have had its turn. */
const READINGS_TIMEOUT_MS = 1500;

export const wiring: Wiring<Settings, Telemetry, BoardCommand> = {
  kind: 'board',
  title: 'Board',
  serial: (settings) => ({ baudRate: profileOf(settings).baud, rtscts: false }),
  machine(settings) {
    const { bus_address: bus } = profileOf(settings);
    return bus === undefined ? '' : `bus address ${bus}`;
  },
  parse,
  describe,
  isRoutine,
  connect,
};

function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, BoardCommand> {
  const profile = profileOf(settings);
  const protocol = Protocol.of(profile);
  const extras = Object.keys(profile.extras ?? {});
  const readings = new Readings(protocol);
  let reader = replyReader(protocol);
  link.on('open', () => (reader = replyReader(protocol)));
  const stream = new CommandStream(link, protocol, settings.settle_ms ?? 0, observer);

  link.on('data', (chunk) => {
    for (const { bytes, message } of reader.push(chunk)) {
      observer.received(bytes, message !== undefined);
      if (message?.type !== 'answer') continue;
      readings.take(message.values);
      if (message.index === 0) stream.answered();
    }
  });

  const drive = (outputs: Outputs): void => stream.drive(toValues(profile, outputs));

  function speedsOf(motion: Motion<BoardCommand>, limit: number): Speeds | undefined {
    if ('command' in motion) return motion.command.kind === 'held' ? undefined : { mps: 0, radps: 0 };
    const outputs =
      'mps' in motion
        ? fromVelocity(profile, settings, motion.mps, motion.radps, limit)
        : fromAxes(profile, settings, motion.forward, motion.turn, limit);
    const { mps, radps } = travelOf(profile, settings, outputs);
    return { mps, radps };
  }

  function measured(steering: number): Pick<Travel, 'mps' | 'radps'> | undefined {
    const { full_speed_mps: fullMps, steered } = profile;
    const [first, second] = [readings.mps(0), steered ? 0 : readings.mps(1)];
    if (fullMps === undefined || first === undefined || second === undefined) return undefined;
    return travelOf(profile, settings, [first / fullMps, steered ? steering : second / fullMps]);
  }

  function telemetry(): Telemetry {
    const outputs = fromValues(profile, stream.sent ?? {});
    const [set, seen] = [travelOf(profile, settings, outputs), measured(outputs[1])];
    return {
      profile: profile.title,
      voice: voiceOf(profile),
      watchdogMs: profile.watchdog_ms,
      steered: profile.steered ?? false,
      fullSpeedMps: profile.full_speed_mps ?? null,
      outputs: axesOf(profile).map((name) => {
        const [centre, reach] = spanOf(profile, name);
        const value = stream.sent?.[name] ?? centre;
        return { name, value, share: round((value - centre) / reach, 3) };
      }),
      commandedMps: round(set.mps, 3),
      commandedRadps: round(set.radps, 3),
      measuredMps: seen ? round(seen.mps, 3) : null,
      measuredRadps: seen ? round(seen.radps, 3) : null,
      readings: readings.view(),
      extras: extras.map((name) => ({ name, on: stream.on.has(name) })),
    };
  }

  return {
    telemetry,
    alarms: () => readings.alarms(),
    vehicle: {
      drive: (forward, turn, limit) => drive(fromAxes(profile, settings, forward, turn, limit)),
      ...(profile.full_speed_mps !== undefined && {
        velocity: (mps, radps, limit) => drive(fromVelocity(profile, settings, mps, radps, limit)),
        speedsOf,
      }),
    },
    check: (command) => checkExtra(command, profile),
    hold(command, limit) {
      if (command.kind === 'held') drive(limited(profile, command.outputs, limit));
    },
    halt: () => void stream.stop([WHEELS]),
    async execute(command) {
      if (command.kind === 'stop') {
        if (!(await stream.stop(command.extra ? [command.extra] : [WHEELS, ...extras])))
          throw new Error('the stop is not known to have arrived');
      } else if (command.kind === 'motion') {
        if (!(await stream.switchOn(command.extra))) throw new Error('the board is not taking commands');
      } else {
        await until(READINGS_TIMEOUT_MS, () => readings.view().every(({ value }) => value !== null));
        return readingsText(readings.view());
      }
      return 'sent';
    },
    stops: {
      // Every extra gets its stop, whoever started it.
      send: async () => ((await stream.stop([WHEELS, ...extras])) ? 'sent' : 'undelivered'),
      halting: () => stream.halting,
      partsOf: (motion) =>
        'command' in motion && motion.command.kind === 'motion' ? [motion.command.extra] : [],
      leftOn: () => stream.mayBeOn.size > 0,
      seenMoving: (stoppedAtMs) => now() - stoppedAtMs > COAST_MS && readings.moving,
    },
    close: () => stream.close(),
  };
}
