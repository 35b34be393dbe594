import { messageOf } from '../../base/errors.js';
import { capped, indexes, round } from '../../base/range.js';
import { printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import type { Motion, Speeds } from '../../safety/supervisor.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Observer, Wiring } from '../device.js';
import { numbered } from '../parts.js';
import { hasScale, mix, type Outputs, outputsFor, skidSpeeds } from '../skid-steer.js';
import { parse, type RobotCommand } from './commands.js';
import { decodePacket, DEFAULT_PORT } from './daylite.js';
import { isTurning } from './motor-stops.js';
import {
  BATTLEHILL_DIGITAL_PORTS,
  battlehillGoal,
  digitalPacket,
  GOAL_STEP,
  MAX_POWER,
  MAX_VELOCITY,
  motorPackets,
  MOTORS,
  pullupPacket,
} from './protocol.js';
import type { Settings, Telemetry } from './schema.js';
import { Session } from './session.js';
import type { MotorCommand } from './types.js';

export const wiring: Wiring<Settings, Telemetry, RobotCommand> = {
  kind: 'battlecreek',
  title: 'Battlecreek',
  defaultPort: DEFAULT_PORT,
  parse,
  describe(frame) {
    const packet = decodePacket(frame);
    return packet
      ? printable(`${packet.topic} ${JSON.stringify(packet.msg).replaceAll('"', '')}`, 200)
      : 'not a daylite message';
  },
  isRoutine: (_frame, direction) => direction === 'rx',
  connect,
};

function limited(motor: MotorCommand, limit: number, maxPower: number): MotorCommand {
  if (motor.mode === 'off') return motor;
  if (motor.mode === 'power') return { ...motor, power: capped(motor.power, round(limit * maxPower)) };
  return { ...motor, velocity: capped(motor.velocity, Math.ceil(limit * MAX_VELOCITY)) };
}

function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry, RobotCommand> {
  const session = new Session(link, settings.dialect === 'auto' ? undefined : settings.dialect, observer);
  let wheels = { left: settings.left_motor, right: settings.right_motor };
  let held: { commands: Map<number, MotorCommand>; text: string } | undefined;

  function run(commands: Map<number, MotorCommand>): void {
    const text = JSON.stringify([...commands]);
    if (text === held?.text) return;
    const dropped = [...(held?.commands.keys() ?? [])].filter((port) => !commands.has(port));
    if (dropped.length > 0) void session.stopMotors(dropped);
    held = { commands: new Map(), text };
    try {
      session.setMotors(commands);
      held.commands = commands;
      commands.forEach(tellRounding);
    } catch (error) {
      // The new command was not sent, so the previous one must be stopped.
      void session.stopMotors();
      observer.note(messageOf(error));
    }
  }

  function runWheels([left, right]: Outputs, fullPower: number): void {
    const power = (side: number): MotorCommand => ({ mode: 'power', power: round(side * fullPower) });
    run(new Map<number, MotorCommand>().set(wheels.left, power(left)).set(wheels.right, power(right)));
  }

  function velocity(mps: number, radps: number, limit: number): void {
    runWheels(outputsFor(mps, radps, (limit * settings.max_power) / MAX_POWER, settings), MAX_POWER);
  }

  /** The scale holds only for the wheels that the settings name. */
  function speedsOf(motion: Motion<RobotCommand>, limit: number): Speeds | undefined {
    const { left_motor, right_motor, max_power } = settings;
    if (wheels.left !== left_motor || wheels.right !== right_motor) return undefined;
    if (!('command' in motion)) return skidSpeeds(motion, (limit * max_power) / MAX_POWER, settings);
    const { command } = motion;
    const turnsWheel = command.verb === 'motor' && [left_motor, right_motor].includes(command.port);
    return turnsWheel ? undefined : { mps: 0, radps: 0 };
  }

  function tellRounding(motor: MotorCommand): void {
    if (motor.mode !== 'position' || session.dialect !== 'battlehill') return;
    const goal = battlehillGoal(motor.position);
    if (goal !== motor.position)
      observer.note(
        `the goal ${motor.position} becomes ${goal}: battlehill rounds down to steps of ${GOAL_STEP} ticks`,
        'info',
      );
  }

  function commandedPower(port: number): number {
    const command = session.ready ? held?.commands.get(port) : undefined;
    return command?.mode === 'power' ? command.power : 0;
  }

  function release<T>(stop: () => T): T {
    held = undefined;
    return stop();
  }

  function staleS(part: string): number | null {
    const heardAt = session.heardAt.get(part) ?? now();
    return (session.heardAt.get('motors') ?? 0) - heardAt > 2000 ? round((now() - heardAt) / 1000) : null;
  }

  async function execute(command: RobotCommand): Promise<string> {
    switch (command.verb) {
      case 'state':
        session.refresh();
        return JSON.stringify({ dialect: session.dialect, ...session.state });
      case 'stop': {
        const delivery = await session.stopMotors(command.ports ?? indexes(MOTORS));
        if (delivery === 'undelivered') throw new Error('the robot did not confirm the stop');
        return delivery === 'sent' ? 'sent' : 'confirmed';
      }
      case 'wheels':
        if (held) throw new Error('let go of the motors first');
        wheels = command;
        return `left wheel on port ${command.left}, right on ${command.right}`;
      case 'servo':
        session.setServo(command.port, command.position);
        return 'sent';
      case 'pullup':
        session.publish((dialect) => pullupPacket(dialect, command.port, command.on));
        return 'sent';
      case 'digital':
        session.setDigital(command.port, command.setting);
        return 'sent';
      case 'motor':
        throw new Error('a motor runs only while it is held');
    }
  }

  return {
    telemetry() {
      session.refresh();
      return {
        dialect: session.dialect ?? null,
        leftMotor: wheels.left,
        rightMotor: wheels.right,
        ...session.state,
        raised: session.outputs.raised,
        staleS: { servos: staleS('servos'), analog: staleS('analog'), digital: staleS('digital') },
        commandedLeft: commandedPower(wheels.left),
        commandedRight: commandedPower(wheels.right),
        unknownLevels: session.state.outputs.flatMap((output, port) =>
          output && session.dialect === 'battlehill' && !session.outputs.levels.has(port) ? port : [],
        ),
      };
    },
    alarms: () => (session.stopOverdue ? ['a motor has not confirmed its stop; switch the robot off'] : []),
    vehicle: {
      drive: (forward, turn, limit) => runWheels(mix(forward, turn, settings), limit * settings.max_power),
      ...(hasScale(settings) && { velocity, speedsOf }),
    },
    hold(command, limit) {
      if (command.verb === 'motor')
        run(new Map([[command.port, limited(command.motor, limit, settings.max_power)]]));
    },
    halt: () => void release(() => session.stopMotors()),
    execute,
    check(command) {
      const { dialect } = session;
      if (!dialect) return;
      if (command.verb === 'motor') motorPackets(dialect, new Map([[command.port, command.motor]]));
      if (command.verb === 'pullup') pullupPacket(dialect, command.port, command.on);
      if (command.verb === 'digital') digitalPacket(dialect, command.port, command.setting);
    },
    stops: {
      send(kind, inherited) {
        session.adopt(
          numbered(inherited, 'motor', MOTORS),
          numbered(inherited, 'digital', BATTLEHILL_DIGITAL_PORTS),
        );
        return release(() => session.makeSafe(kind === 'estop'));
      },
      partsOf(motion) {
        if (!('command' in motion)) return [`motor ${wheels.left}`, `motor ${wheels.right}`];
        const { command } = motion;
        // Named "pin N" so that a stop does not lower it, which would turn an input into an output.
        if (command.verb === 'digital' && command.setting !== 'high') return [`pin ${command.port}`];
        return 'port' in command ? [`${command.verb} ${command.port}`] : [];
      },
      leftOn: () => session.outputs.raised.length > 0,
      seenMoving: (_, parts) =>
        session.state.motors.some(
          (motor, port) => isTurning(motor) && (parts?.includes(`motor ${port}`) ?? true),
        ),
      halting: () => session.stopping,
    },
    close: () => session.dispose(),
  };
}
