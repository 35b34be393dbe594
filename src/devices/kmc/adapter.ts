import { capped, round } from '../../base/range.js';
import { hex } from '../../base/text.js';
import { now, within } from '../../base/time.js';
import type { Motion, Speeds } from '../../safety/supervisor.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, Observer, Wiring } from '../device.js';
import { numbered } from '../parts.js';
import { COAST_MS } from '../travel.js';
import { type KmcCommand, parse } from './commands.js';
import type { Message } from './messages.js';
import { describe, describeMessage, encode, isRoutine } from './protocol.js';
import { Readings } from './readings.js';
import { applyRealtime } from './realtime.js';
import type { Settings, Telemetry } from './schema.js';
import { ControlStream } from './stream.js';

const REPLY_TIMEOUT_MS = 500;
/** The stream pauses this long after a servo write, because its next frame would undo the write. */
const DIRECT_WRITE_PAUSE_MS = 1000;
/** A reported speed up to this is noise from a car that is standing still. */
const STANDING_MPS = 0.1;
const IDLE = { commandedMps: 0, commandedCurvature: 0, direct: null };

export const wiring: Wiring<Settings, Telemetry, KmcCommand> = {
  kind: 'kmc',
  title: 'KMC',
  serial: ({ baud, flow_control, rts_always_on }) => ({
    baudRate: baud,
    rtscts: flow_control,
    assertRts: rts_always_on,
  }),
  parse,
  describe,
  isRoutine,
  connect,
};

function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, KmcCommand> {
  const readings = new Readings(settings);
  const waiting = new Set<(message: Message) => void>();
  const warnings: string[] = [];
  let wanted: Pick<Telemetry, keyof typeof IDLE> = IDLE;
  /** The motors that have a direct ERPM write, until a zero has reached them. */
  const spinning = new Set<number>();
  /** The latest stop, until the board is known to have read it. */
  let unconfirmed: symbol | undefined;
  let direct: { text: string; motor: number } | undefined;
  let lastFrame: Uint8Array = new Uint8Array();
  let resetAt = -Infinity;
  let otherReply: string | null = null;

  const stream = new ControlStream(link, settings, {
    up() {
      if (unconfirmed || spinning.size > 0) void deliverStop();
      observer.up();
    },
    down: (reason) =>
      observer.down(now() < resetAt + DIRECT_WRITE_PAUSE_MS ? 'restarting after a reset' : reason),
    received(frame, valid) {
      lastFrame = frame;
      observer.received(frame, valid);
    },
    alsoStop: () => [...spinning].map((motor) => encode.erpm(motor, 0)),
    message(message) {
      readings.take(message);
      if (message.type === 'AfResponse') otherReply = hex(lastFrame);
      for (const waiter of waiting) waiter(message);
    },
  });
  void applyRealtime(settings, (text) => warnings.push(text));

  function stop(): boolean {
    wanted = IDLE;
    return stream.stop() && stream.answering;
  }

  async function deliverStop(): Promise<Delivery> {
    const mine = (unconfirmed = Symbol());
    const motors = [...spinning];
    if (!(stop() && (await stream.caughtUp()))) return 'undelivered';
    if (unconfirmed === mine) {
      unconfirmed = undefined;
      for (const motor of motors) if (motor !== heldMotor()) spinning.delete(motor);
    }
    return 'sent';
  }

  function heldMotor(): number | undefined {
    return wanted.direct === direct?.text ? direct.motor : undefined;
  }

  /** A start or a reversal goes out at once. Steps of a ramp wait for the stream, unless `prompt`. */
  function control(speedMps: number, curvature: number, prompt = false): void {
    if (heldMotor() !== undefined) void deliverStop();
    const next = { commandedMps: round(speedMps, 3), commandedCurvature: round(curvature, 3), direct: null };
    const differs = (before: number, after: number): boolean =>
      prompt ? before !== after : Math.sign(before) !== Math.sign(after);
    const urgent =
      differs(wanted.commandedMps, next.commandedMps) ||
      differs(wanted.commandedCurvature, next.commandedCurvature);
    wanted = next;
    stream.command(encode.control(speedMps, curvature));
    if (urgent) stream.send();
  }

  function speedsOf(motion: Motion<KmcCommand>, limit: number): Speeds | undefined {
    const topMps = limit * settings.max_speed_mps;
    const along = (mps: number, curvature: number): Speeds => ({ mps, radps: mps * curvature });
    if ('forward' in motion) return along(motion.forward * topMps, motion.turn * settings.max_curvature_1pm);
    if ('mps' in motion) return along(capped(motion.mps, topMps), curvatureOf(motion.mps, motion.radps));
    const { command } = motion;
    if (!('speedMps' in command)) return 'motor' in command ? undefined : along(0, 0);
    return along(
      capped(command.speedMps, topMps) * (settings.invert_speed ? -1 : 1),
      command.curvature * (settings.invert_steering ? -1 : 1),
    );
  }

  function turnOf(command: KmcCommand): number | undefined {
    if ('curvature' in command)
      return (command.curvature / settings.max_curvature_1pm) * (settings.invert_steering ? -1 : 1);
    // A servo's pulse has no known scale.
    return command.kind === 'motion' && !command.restarts ? undefined : 0;
  }

  function curvatureOf(mps: number, radps: number): number {
    return Math.abs(mps) > 1e-3 ? capped(radps / mps, settings.max_curvature_1pm) : 0;
  }

  async function query(frame: Uint8Array, isReply: (message: Message) => boolean): Promise<string> {
    if (waiting.size >= settings.max_queue || !stream.ask(frame))
      throw new Error('the link is closed or busy');
    let waiter!: (message: Message) => void;
    const reply = new Promise<Message>(
      (resolve) => (waiter = (message) => isReply(message) && resolve(message)),
    );
    waiting.add(waiter);
    const message = await within(REPLY_TIMEOUT_MS, reply);
    waiting.delete(waiter);
    if (!message) throw new Error(`no reply within ${REPLY_TIMEOUT_MS} ms`);
    return describeMessage(message);
  }

  return {
    telemetry: () => ({
      rateHz: settings.control_rate_hz,
      maxSpeedMps: settings.max_speed_mps,
      maxErpm: settings.max_erpm,
      ...(stream.commandLeftMs > 0 ? wanted : IDLE),
      commandLeftMs: round(stream.commandLeftMs, -1),
      commandTimeoutMs: settings.command_timeout_ms,
      ...readings.view(),
      otherReply,
    }),
    alarms: () => [...readings.alarms(), ...warnings],
    vehicle: {
      drive: (forward, turn, limit) =>
        control(
          forward * limit * settings.max_speed_mps * (settings.invert_speed ? -1 : 1),
          turn * settings.max_curvature_1pm * (settings.invert_steering ? -1 : 1),
        ),
      velocity(mps, radps, limit) {
        control(
          capped(mps, limit * settings.max_speed_mps) * (settings.invert_speed ? -1 : 1),
          curvatureOf(mps, radps) * (settings.invert_steering ? -1 : 1),
          true,
        );
      },
      speedsOf,
      turnOf,
    },
    hold(command, limit) {
      const { text } = command;
      if ('speedMps' in command)
        return control(capped(command.speedMps, limit * settings.max_speed_mps), command.curvature);
      if (!('motor' in command)) return;
      const starts = wanted.direct !== text;
      if (starts) stop();
      wanted = { ...IDLE, direct: text };
      direct = command;
      spinning.add(command.motor);
      stream.command(encode.erpm(command.motor, capped(command.erpm, limit * settings.max_erpm)));
      if (starts) stream.send();
    },
    halt: () => void deliverStop(),
    async execute(command) {
      if (command.kind === 'query') return query(command.frame, command.isReply);
      const stopped = command.kind === 'stop' ? (await deliverStop()) === 'sent' : stop();
      if (!stopped) throw new Error('the board is not answering');
      if (command.kind === 'motion') {
        if (!link.write(command.frame)) throw new Error('the link is busy');
        wanted = { ...IDLE, direct: command.text };
        if (command.restarts) resetAt = now();
        stream.command(null, DIRECT_WRITE_PAUSE_MS);
      }
      return 'sent';
    },
    stops: {
      send(_kind, inherited) {
        for (const motor of numbered(inherited, 'erpm', 256)) spinning.add(motor);
        return deliverStop();
      },
      partsOf(motion) {
        if (!('command' in motion)) return [];
        const { command } = motion;
        return 'motor' in command ? [`erpm ${command.motor}`] : 'part' in command ? [command.part] : [];
      },
      halting: () => unconfirmed !== undefined,
      seenMoving: (stoppedAtMs) =>
        now() - stoppedAtMs > COAST_MS && Math.abs(readings.speedMps ?? 0) > STANDING_MPS,
    },
    close: () => stream.dispose(),
  };
}
