import { messageOf } from '../../base/errors.js';
import { indexes, round } from '../../base/range.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Observer } from '../device.js';
import { mix } from '../skid-steer.js';
import { parse } from './commands.js';
import { MOTORS, pullupPacket, servoPacket } from './protocol.js';
import type { Settings, Telemetry } from './schema.js';
import { Session } from './session.js';
import type { MotorCommand } from './types.js';

export function connect(link: Link, settings: Settings, observer: Observer): Adapter<Telemetry> {
  const session = new Session(link, settings.dialect === 'auto' ? undefined : settings.dialect, observer);
  let wheels = { left: settings.left_motor, right: settings.right_motor };
  let held: { ports: number[]; text: string } | undefined;

  function run(commands: Map<number, MotorCommand>): void {
    const text = JSON.stringify([...commands]);
    if (text === held?.text) return;
    const dropped = held?.ports.filter((port) => !commands.has(port)) ?? [];
    if (dropped.length > 0) void session.stopMotors(dropped);
    held = { ports: [...commands.keys()], text };
    try {
      session.setMotors(commands);
    } catch (error) {
      // One side may have started without the other.
      void session.stopMotors();
      observer.note(messageOf(error));
    }
  }

  function release<T>(stop: () => T): T {
    held = undefined;
    return stop();
  }

  function staleS(part: string): number | null {
    const heardAt = session.heardAt.get(part) ?? now();
    return (session.heardAt.get('motors') ?? 0) - heardAt > 2000 ? round((now() - heardAt) / 1000) : null;
  }

  async function execute(text: string): Promise<string> {
    const command = parse(text, settings);
    switch (command.verb) {
      case 'state':
        return JSON.stringify({ dialect: session.dialect, ...session.state });
      case 'stop':
        if ((await session.stopMotors(command.ports ?? indexes(MOTORS))) === 'acknowledged')
          return 'confirmed';
        throw new Error('the robot did not confirm the stop');
      case 'wheels':
        if (held) throw new Error('let go of the motors first');
        wheels = command;
        return `left wheel on port ${command.left}, right on ${command.right}`;
      case 'servo':
        session.publish((dialect) => servoPacket(dialect, command.port, command.position));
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
    telemetry: () => ({
      dialect: session.dialect ?? null,
      leftMotor: wheels.left,
      rightMotor: wheels.right,
      ...session.state,
      raised: [...session.drivenHigh],
      staleS: { servos: staleS('servos'), analog: staleS('analog'), digital: staleS('digital') },
    }),
    alarms: () => (session.stopOverdue ? ['a motor has not confirmed its stop; switch the robot off'] : []),
    drive(forward, turn, limit) {
      const power = (side: number): MotorCommand => ({
        mode: 'power',
        power: round(side * limit * settings.max_power),
      });
      const [left, right] = mix(forward, turn, settings);
      run(new Map<number, MotorCommand>().set(wheels.left, power(left)).set(wheels.right, power(right)));
    },
    hold(text) {
      const command = parse(text, settings);
      if (command.verb === 'motor') run(new Map([[command.port, command.motor]]));
    },
    halt: () => void release(() => session.stopMotors()),
    execute,
    makeSafe: () => release(() => session.makeSafe()),
    estop: () => release(() => session.makeSafe(true)),
    adopt: ({ raised }) => raised.forEach((port) => session.drivenHigh.add(port)),
    dispose: () => session.dispose(),
  };
}
