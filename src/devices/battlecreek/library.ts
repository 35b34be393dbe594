/** `roverdeck/battlecreek`: a typed client for every command and state, in all three dialects. */
import { sleep } from '../../base/time.js';
import { awaitReady, tcpLink } from '../tcp-client.js';
import { DEFAULT_PORT } from './daylite.js';
import { checkMotor, pullupPacket, servoPacket } from './protocol.js';
import { NO_ROBOT, Session } from './session.js';
import type { Dialect, MotorCommand, MotorState, RobotState } from './types.js';

export type { Dialect, MotorCommand, MotorState, RobotState };

/** The hub loses what was sent just before a close. */
const LINGER_MS = 100;

/** Each setter touches one port. It throws on a bad value before it sends a byte, and while the link is down. */
export interface BattlecreekClient {
  readonly dialect: Dialect;
  /** The latest state. It is only as fresh as `connected` says. */
  readonly state: Readonly<RobotState>;
  readonly connected: boolean;
  /** The motor runs until it is changed, the robot falls silent, or `close`. The robot has no watchdog. */
  setMotor(port: number, command: MotorCommand): void;
  setServo(port: number, position: number): void;
  /** Not in the battlehill dialect. */
  setPullup(port: number, on: boolean): void;
  /** `low` and `high` only in the battlehill dialect. */
  setDigital(port: number, setting: 'in' | 'out' | 'low' | 'high'): void;
  /** Stops all four motors. Rejects unless the robot's state confirms it. */
  stopAll(): Promise<void>;
  /** Stops what this client started, waits for confirmation, then disconnects. */
  close(): Promise<void>;
}

export interface ConnectOptions {
  /** Default: chosen by the state messages that arrive. */
  dialect?: Dialect;
}

/** Connects to a hub at HOST or HOST:PORT, and waits for the robot's first state. */
export async function connect(address: string, { dialect }: ConnectOptions = {}): Promise<BattlecreekClient> {
  if (![undefined, 'numbered', 'named', 'battlehill'].includes(dialect)) {
    throw new RangeError(`dialect must be numbered, named or battlehill, got ${dialect}`);
  }
  const link = tcpLink(address, DEFAULT_PORT);
  const session = new Session(link, dialect, { up() {}, down() {}, received() {} });
  await awaitReady(link, session, NO_ROBOT);

  async function stop(everything: boolean): Promise<void> {
    if ((await session.makeSafe(everything)) !== 'acknowledged')
      throw new Error('the robot did not confirm the stop');
  }

  return {
    get dialect() {
      return session.dialect!;
    },
    get state() {
      return session.state;
    },
    get connected() {
      return session.ready;
    },
    setMotor(port, command) {
      if (checkMotor(port, command).mode === 'off') void session.stopMotors([port]);
      else session.setMotors(new Map([[port, command]]));
    },
    setServo: (port, position) => session.publish((spoken) => servoPacket(spoken, port, position)),
    setPullup: (port, on) => session.publish((spoken) => pullupPacket(spoken, port, on)),
    setDigital: (port, setting) => session.setDigital(port, setting),
    stopAll: () => stop(true),
    async close() {
      try {
        await stop(false);
      } finally {
        await sleep(LINGER_MS);
        session.dispose();
        await link.close();
      }
    },
  };
}
