import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import type { Motion, Speeds } from '../../safety/supervisor.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, Observer, Wiring } from '../device.js';
import { hasScale, mix, outputsFor, skidSpeeds } from '../skid-steer.js';
import { parse, type RoverCommand } from './commands.js';
import { describe, MAX_SPEED, WATCHDOG_MS } from './protocol.js';
import type { Settings, Telemetry } from './schema.js';
import { Wheels } from './wheels.js';

const COMMAND_TIMEOUT_MS = 300;

export const wiring: Wiring<Settings, Telemetry, RoverCommand> = {
  kind: 'suspension',
  title: 'Suspension',
  serial: ({ baud, flow_control }) => ({ baudRate: baud, rtscts: flow_control }),
  parse,
  describe: (frame, direction) =>
    direction === 'tx' ? describe(frame) : 'unexpected: this board never answers',
  isRoutine: (frame) => frame.every((byte) => byte === 0),
  connect,
};

function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, RoverCommand> {
  const wheels = new Wheels(link, settings.settle_ms, () => observer.up());
  if (settings.settle_ms > 0) link.on('open', () => observer.preparing('letting the board restart'));
  // The board never speaks, so whatever arrives is noise or another device.
  link.on('data', (bytes) => observer.received(bytes, false));

  const change = (left: number, right: number): void => {
    wheels.validUntil = now() + COMMAND_TIMEOUT_MS;
    if (left !== wheels.left || right !== wheels.right) wheels.set(left, right);
  };
  const speedOf = (output: number): number => Math.sign(output) * round(Math.abs(output)) + 0;
  const velocity = (mps: number, radps: number, limit: number): void => {
    const [left, right] = outputsFor(mps, radps, (limit * settings.max_speed) / MAX_SPEED, settings);
    change(speedOf(left * MAX_SPEED), speedOf(right * MAX_SPEED));
  };
  const speedsOf = (motion: Motion<RoverCommand>, limit: number): Speeds | undefined =>
    'command' in motion ? undefined : skidSpeeds(motion, (limit * settings.max_speed) / MAX_SPEED, settings);
  const stop = (): Promise<Delivery> => Promise.resolve(wheels.set(0, 0) ? 'sent' : 'undelivered');

  return {
    telemetry: () => ({
      commandedLeft: wheels.left,
      commandedRight: wheels.right,
      watchdogLeftMs: round(Math.max(0, WATCHDOG_MS - (now() - (wheels.sentAt ?? -Infinity))), -2),
    }),
    alarms: () => [],
    vehicle: {
      drive(forward, turn, limit) {
        const [left, right] = mix(forward, turn, settings);
        change(speedOf(left * limit * settings.max_speed), speedOf(right * limit * settings.max_speed));
      },
      ...(hasScale(settings) && { velocity, speedsOf }),
    },
    hold({ left, right }, limit) {
      const scale = Math.min(1, (limit * settings.max_speed) / Math.max(1, Math.abs(left), Math.abs(right)));
      change(Math.trunc(left * scale) + 0, Math.trunc(right * scale) + 0);
    },
    halt: () => void stop(),
    async execute() {
      if ((await stop()) === 'undelivered') throw new Error('the port took no data');
      return 'sent';
    },
    stops: { send: stop, halting: () => wheels.stopUnsent },
    close: () => wheels.dispose(),
  };
}
