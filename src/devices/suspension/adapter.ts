import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, Observer } from '../device.js';
import { mix } from '../skid-steer.js';
import { parse } from './commands.js';
import { WATCHDOG_MS } from './protocol.js';
import type { Settings, Telemetry } from './schema.js';
import { Wheels } from './wheels.js';

const COMMAND_TIMEOUT_MS = 300;

export function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry> {
  const wheels = new Wheels(link);
  let settling: NodeJS.Timeout | undefined;
  link.on('open', () => {
    if (settings.settle_ms === 0) return observer.up();
    observer.down('letting the board restart');
    settling = setTimeout(() => observer.up(), settings.settle_ms);
  });
  link.on('down', () => clearTimeout(settling));
  // The board never speaks, so whatever arrives is noise or another device.
  link.on('data', (bytes) => observer.received(bytes, false));

  const change = (left: number, right: number): void => {
    wheels.validUntil = now() + COMMAND_TIMEOUT_MS;
    if (left !== wheels.left || right !== wheels.right) wheels.set(left, right);
  };
  const stop = (): Promise<Delivery> => Promise.resolve(wheels.set(0, 0) ? 'sent' : 'undelivered');

  return {
    telemetry: () => ({
      commandedLeft: wheels.left,
      commandedRight: wheels.right,
      watchdogLeftMs: round(Math.max(0, WATCHDOG_MS - (now() - (wheels.sentAt ?? -Infinity))), -2),
    }),
    alarms: () => [],
    drive(forward, turn, limit) {
      const speed = (side: number): number =>
        Math.sign(side) * round(Math.abs(side) * limit * settings.max_speed) + 0;
      const [left, right] = mix(forward, turn, settings);
      change(speed(left), speed(right));
    },
    hold(command) {
      const { left, right } = parse(command, settings);
      change(left, right);
    },
    halt: () => void stop(),
    async execute() {
      if ((await stop()) === 'undelivered') throw new Error('the port took no data');
      return 'sent';
    },
    makeSafe: stop,
    estop: stop,
    dispose() {
      clearTimeout(settling);
      wheels.dispose();
    },
  };
}
