import { round } from '../../base/range.js';
import { printable } from '../../base/text.js';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, Observer, Wiring } from '../device.js';
import { COAST_MS } from '../travel.js';
import { Bridge } from './bridge.js';
import { parse, type RosCommand } from './commands.js';
import { at, DEFAULT_PORT, describe, encode, isRoutine, SERVICES, shapeOf, textAt } from './protocol.js';
import { Readings } from './readings.js';
import type { Settings, Telemetry } from './schema.js';
import { VelocityStream } from './stream.js';
import { preload } from './websocket.js';
import { readingText } from './wording.js';

const POLL_MS = 500;
const POLLS_PER_SURVEY = 4;
const READING_TIMEOUT_MS = 2000;
/** Odometry below these is taken for noise. */
const RESTING = { mps: 0.03, radps: 0.06 };

export const wiring: Wiring<Settings, Telemetry, RosCommand> = {
  kind: 'ros',
  machine: ({ cmd_vel_topic }) => cmd_vel_topic.replace(/^\/?/, '/'),
  title: 'ROS',
  defaultPort: DEFAULT_PORT,
  parse,
  describe,
  isRoutine,
  preload,
  connect,
};

function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, RosCommand> {
  const { cmd_vel_topic: topic, estop_topic, max_speed_mps, max_turn_radps } = settings;
  const readings = new Readings(settings);
  let subscribers: number | null = null;
  /** What the e-stop topic should carry. It is left alone until there has been an e-stop or a clearing. */
  let lock: { readonly data: boolean; arrived: boolean } | undefined;
  let complaint = '';
  let poller: NodeJS.Timeout | undefined;

  const bridge = new Bridge(link, settings.address ?? '', {
    open() {
      if (estop_topic) setUp([encode.advertise(estop_topic, 'std_msgs/Bool', true)]);
      if (!link.isOpen) return;
      let polls = 0;
      survey();
      poller = setInterval(() => poll(++polls % POLLS_PER_SURVEY === 0), POLL_MS);
    },
    received: (frame, valid) => observer.received(frame, valid),
    published: (from, msg) => readings.take(from, msg),
    complained(text) {
      if (text !== complaint) observer.note(`the bridge says: ${(complaint = text)}`);
    },
  });
  const stream = new VelocityStream(bridge, settings, () => lock?.data && publishLock());
  link.on('down', forget);

  function setUp(messages: readonly string[]): void {
    if (!messages.every((message) => bridge.send(message)))
      link.drop('the link takes no more data; check the network');
  }

  function forget(): void {
    clearInterval(poller);
    stream.reset();
    subscribers = null;
    // The robot may have restarted, and forgotten its lock.
    if (lock?.data) lock.arrived = false;
  }

  function poll(surveys: boolean): void {
    if (surveys) survey();
    const owed = lock;
    if (owed && !owed.arrived && publishLock()) bridge.probe((answered) => (owed.arrived = answered));
    else if (now() - bridge.calledAt > POLL_MS / 2) bridge.probe();
  }

  function survey(): void {
    bridge.ask(SERVICES.subscribers, { topic }, (values) => {
      const nodes = at(values, 'subscribers');
      subscribers = Array.isArray(nodes) ? nodes.length : null;
    });
    if (!stream.advertised) bridge.ask(SERVICES.type, { topic }, (values) => settle(textAt(values, 'type')));
  }

  /** `type` is empty if no node has the topic yet, and undefined if the bridge cannot say. */
  function settle(type: string | undefined): void {
    if (stream.advertised) return;
    const wasUp = stream.shape !== undefined;
    stream.shape = type ? shapeOf(type) : settings.stamped ? 'TwistStamped' : 'Twist';
    if (!stream.shape)
      return observer.down(
        `${topic} carries ${printable(type!, 80)}; set ros.cmd_vel_topic to a topic of Twist or TwistStamped`,
      );
    // Advertising fixes the topic's type, so a guess waits until it is needed: the driver may yet start.
    if (type !== '') stream.advertise();
    if (stream.unstopped) stream.stop();
    if (wasUp) return;
    observer.up();
    // The bridge works in order and is slow to subscribe, so an owed stop goes ahead.
    setUp(readings.subscriptions());
  }

  function publishLock(): boolean {
    return lock !== undefined && bridge.send(encode.flag(estop_topic, lock.data));
  }

  function velocity(mps: number, radps: number, limit: number): void {
    const excess = Math.max(Math.abs(mps) / max_speed_mps, Math.abs(radps) / max_turn_radps) / limit;
    const scale = excess > 1 ? 1 / excess : 1;
    stream.command({ mps: round(mps * scale, 4), radps: round(radps * scale, 4) });
  }

  async function deliverStop(): Promise<Delivery> {
    return (await stream.deliver()) ? 'sent' : 'undelivered';
  }

  function telemetry(): Telemetry {
    return {
      topic,
      message: stream.shape ?? null,
      subscribers,
      roundTripMs: bridge.roundTripMs === null ? null : round(bridge.roundTripMs),
      maxSpeedMps: max_speed_mps,
      maxTurnRadps: max_turn_radps,
      commandedMps: stream.wanted?.mps ?? 0,
      commandedRadps: stream.wanted?.radps ?? 0,
      ...readings.view(),
    };
  }

  return {
    telemetry,
    alarms: () => [
      ...(subscribers === 0
        ? [`nothing subscribes to ${topic}; start the robot's driver, or set ros.cmd_vel_topic`]
        : []),
      ...(stream.behind ? ['the bridge is behind, so motion is held; check the network'] : []),
      ...readings.alarms(),
    ],
    vehicle: {
      // In reverse the turn is mirrored, so that it steers as a car does and as the other vehicles do.
      drive: (forward, turn, limit) =>
        velocity(
          forward * limit * max_speed_mps,
          turn * limit * max_turn_radps * (forward < 0 ? -1 : 1),
          limit,
        ),
      velocity,
    },
    hold(command, limit) {
      if (command.kind === 'held') velocity(command.mps, command.radps, limit);
    },
    halt: () => stream.halt(),
    async execute(command) {
      if (command.kind !== 'query') {
        if (await stream.deliver()) return 'sent';
        throw new Error('the bridge is not answering');
      }
      const { reading } = command;
      const from = settings[`${reading}_topic`];
      if (from && (await until(READING_TIMEOUT_MS, () => readings.view()[reading]?.staleS === null)))
        return readingText[reading](telemetry())!;
      throw new Error(`${from ? `nothing new on ${from}` : 'it has no topic'}; check ros.${reading}_topic`);
    },
    stops: {
      send(kind, inherited) {
        if (inherited.length > 0) stream.unstopped = true;
        if (kind === 'estop' && estop_topic) lock = { data: true, arrived: false };
        // A zero would cut across another source, so a make-safe sends one only after motion of our own.
        return kind === 'estop' || stream.wanted || stream.unstopped
          ? deliverStop()
          : Promise.resolve('sent');
      },
      halting: () => stream.unstopped && !stream.wanted,
      seenMoving(stoppedAtMs) {
        const { odometry } = readings.view();
        if (now() - stoppedAtMs < COAST_MS || odometry?.staleS !== null) return false;
        return Math.abs(odometry.mps ?? 0) > RESTING.mps || Math.abs(odometry.radps ?? 0) > RESTING.radps;
      },
      unlatch() {
        if (estop_topic) lock = { data: false, arrived: false };
        publishLock();
      },
    },
    async close() {
      await stream.finish();
      forget();
      bridge.reset();
    },
  };
}
