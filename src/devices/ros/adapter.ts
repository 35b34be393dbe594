import { round } from '../../base/range.js';
import { now, until } from '../../base/time.js';
import type { Motion, Speeds } from '../../safety/supervisor.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, DeviceSettings, Observer, Wiring } from '../device.js';
import { COAST_MS } from '../travel.js';
import { parse, type RosCommand } from './commands.js';
import { ACKERMANN, STILL, TWIST, TWIST_STAMPED, type Velocity } from './messages.js';
import { resolve, topicsOf } from './names.js';
import { DEFAULT_PORT, describe, isRoutine } from './protocol.js';
import { Robot } from './robot.js';
import { ScanFeed } from './scans.js';
import type { Settings, Telemetry } from './schema.js';
import { byShares, bySpeeds, inverted, whyNot } from './steering.js';
import { ws } from './websocket.js';
import { readingText } from './wording.js';

const READING_TIMEOUT_MS = 2000;
/** A little over the gap between two odometry messages, as the bridge is asked to send them. */
const NEXT_ODOMETRY_MS = 150;
/** The values of the released `message` field. */
const RELEASED_NAMES = { [TWIST]: 'Twist', [TWIST_STAMPED]: 'TwistStamped', [ACKERMANN]: null } as const;

export const wiring: Wiring<Settings, Telemetry, RosCommand> = {
  kind: 'ros',
  machine: ({ cmd_vel_topic, namespace }) => resolve(cmd_vel_topic, namespace),
  title: 'ROS',
  defaultPort: DEFAULT_PORT,
  parse,
  describe,
  isRoutine,
  preload: ws,
  connect,
};

function connect(
  link: Link,
  settings: Settings & DeviceSettings,
  observer: Observer,
): Adapter<Telemetry, RosCommand> {
  const robot = new Robot(link, settings, observer);
  robot.recall(settings.learned ?? {});
  const { topic, stream, readings } = robot;
  const isCar = (): boolean => topic.type === ACKERMANN;
  let stopAskedAt = 0;
  let scans: ScanFeed | undefined;

  const drive = (wanted: Velocity): void => robot.drive(inverted(wanted, settings, isCar()));

  function velocity(mps: number, radps: number, limit: number, sidewaysMps = 0): void {
    drive(bySpeeds({ mps, radps, sidewaysMps }, limit, settings, isCar()));
  }

  function speedsOf(motion: Motion<RosCommand>, limit: number): Speeds | undefined {
    const asked = 'command' in motion ? (motion.command.kind === 'held' ? motion.command : STILL) : motion;
    const { mps, radps, sidewaysMps, steeringRad } =
      'mps' in asked
        ? bySpeeds({ ...asked, sidewaysMps: asked.sidewaysMps ?? 0 }, limit, settings, isCar())
        : byShares({ ...asked, sideways: asked.sideways ?? 0 }, limit, settings, isCar());
    // Without a wheelbase, a car's rate of turn is not known.
    return mps && steeringRad && !settings.wheelbase_m ? undefined : { mps, radps, sidewaysMps };
  }

  function refuse(turns: boolean, sideways: boolean): void {
    const problem = whyNot({ turns, sideways }, settings, isCar());
    if (problem) throw new RangeError(problem);
  }

  function seenAtRest(): boolean {
    return !stream.unstopped && readings.motionAfter(Math.max(stream.stoppedAtMs, stopAskedAt)) === 'resting';
  }

  /** A robot that was at rest already shows that at once. One that has to slow down is acknowledged later. */
  async function deliverStop(): Promise<Delivery> {
    if (!(await robot.stop())) return 'undelivered';
    const wasResting = readings.motionAfter(-Infinity) === 'resting';
    return wasResting && (await until(NEXT_ODOMETRY_MS, seenAtRest)) ? 'acknowledged' : 'sent';
  }

  function telemetry(): Telemetry {
    const { roundTripMs } = robot.bridge;
    const wanted = stream.wanted ?? STILL;
    return {
      topic: topic.name,
      message: topic.confirmed ? RELEASED_NAMES[topic.type] : null,
      subscribers: robot.watch.drivers,
      roundTripMs: roundTripMs === null ? null : round(roundTripMs),
      maxSpeedMps: settings.max_speed_mps,
      maxTurnRadps: settings.max_turn_radps,
      commandedMps: wanted.mps,
      commandedRadps: wanted.radps,
      ...readings.view(),
      ...(isCar() && { steering: { commandedRad: wanted.steeringRad, maxRad: settings.max_steering_rad } }),
      ...(!isCar() &&
        settings.max_sideways_mps > 0 && {
          sideways: {
            commandedMps: wanted.sidewaysMps,
            measuredMps: readings.sidewaysMps,
            maxMps: settings.max_sideways_mps,
          },
        }),
    };
  }

  return {
    telemetry,
    alarms: () => [...robot.alarms(), ...readings.alarms()],
    vehicle: {
      drive: (forward, turn, limit, sideways = 0) =>
        drive(byShares({ forward, turn, sideways }, limit, settings, isCar())),
      velocity,
      speedsOf,
      delayMs: () => (robot.bridge.roundTripMs ?? 0) / 2,
      check: ({ radps, sidewaysMps = 0 }) => refuse(radps !== 0, sidewaysMps !== 0),
    },
    watchScans(listener, needed) {
      const name = resolve(settings.scan_topic ?? (needed ? 'scan' : ''), settings.namespace);
      if (name === '') return;
      const own = link.another();
      scans = new ScanFeed(own, name, settings, listener);
      link.once('open', () => void own.open());
    },
    check(command) {
      if (command.kind === 'held') refuse(command.radps !== 0, command.sidewaysMps !== 0);
    },
    hold(command, limit) {
      if (command.kind === 'held') velocity(command.mps, command.radps, limit, command.sidewaysMps);
    },
    halt: () => stream.halt(),
    async execute(command) {
      if (command.kind !== 'query') {
        if (await robot.stop()) return 'sent';
        throw new Error(robot.trouble ?? 'the bridge is not answering');
      }
      const { reading } = command;
      const from = topicsOf(settings)[reading];
      if (from && (await until(READING_TIMEOUT_MS, () => readings.view()[reading]?.staleS === null)))
        return readingText[reading](telemetry())!;
      throw new Error(`${from ? `nothing new on ${from}` : 'it has no topic'}; check ros.${reading}_topic`);
    },
    stops: {
      send(kind, inherited) {
        stopAskedAt = now();
        if (kind === 'estop') robot.latch();
        // A zero would cut across another source, so a make-safe sends none if our last word was a zero that came back.
        const stopped = !stream.wanted && !stream.unstopped && stream.stoppedAtMs > -Infinity;
        const needed = kind === 'estop' || inherited.length > 0 || !stopped;
        return needed ? deliverStop() : Promise.resolve('sent');
      },
      halting: () => stream.unstopped && !stream.wanted,
      seenAtRest,
      seenMoving: (stoppedAtMs) =>
        robot.commandedAfter(stoppedAtMs) ||
        (now() - stoppedAtMs >= COAST_MS && readings.motionAfter(-Infinity) === 'moving'),
      unlatch: () => robot.unlatch(),
    },
    learned: () => robot.learned(),
    recall: (learned) => robot.recall(learned),
    close: async () => void (await Promise.all([robot.close(), scans?.close()])),
  };
}
