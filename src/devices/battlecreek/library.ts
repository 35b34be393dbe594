/** `roverdeck/battlecreek`: a typed client for every command and state, in all three dialects. */
import { sleep } from '../../base/time.js';
import { guardExit } from '../exit-guard.js';
import { trueOrFalse } from '../options.js';
import { awaitReady, tcpLink } from '../tcp-client.js';
import { DEFAULT_PORT } from './daylite.js';
import { checkMotor, pullupPacket } from './protocol.js';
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
  /** Stops all four motors. Rejects unless the robot's state shows them off. */
  stopAll(): Promise<void>;
  /** Stops what this client started, waits for confirmation, then disconnects. */
  close(): Promise<void>;
}

export interface ConnectOptions {
  /** Default: chosen by the state messages that arrive. */
  dialect?: Dialect;
  /** Also stop when the program ends by a signal, an uncaught error or `process.exit`. Default false. */
  stopOnExit?: boolean;
}

/** Connects to a hub at HOST or HOST:PORT, and waits for the robot's first state. */
export async function connect(
  address: string,
  { dialect, stopOnExit = false }: ConnectOptions = {},
): Promise<BattlecreekClient> {
  if (![undefined, 'numbered', 'named', 'battlehill'].includes(dialect)) {
    throw new RangeError(`dialect must be numbered, named or battlehill, got ${dialect}`);
  }
  trueOrFalse('stopOnExit', stopOnExit);
  const link = tcpLink(address, DEFAULT_PORT);
  const session = new Session(link, dialect, { up() {}, down() {}, received() {} });
  await awaitReady(link, session, NO_ROBOT);

  async function stop(everything: boolean): Promise<void> {
    if ((await session.makeSafe(everything)) === 'undelivered')
      throw new Error('the robot did not confirm the stop');
  }

  async function disconnect(): Promise<void> {
    try {
      await stop(false);
    } finally {
      await sleep(LINGER_MS);
      session.dispose();
      await link.close();
      unguard?.();
    }
  }
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= disconnect());
  const unguard = stopOnExit ? guardExit({ close, stopNow: () => session.makeSafe() }) : undefined;

  /** Refuses commands once closing has begun: a motor started after the last stop would never be stopped. */
  function open(): Session {
    if (closing) throw new Error('the robot is not connected: the client is closed');
    return session;
  }

  return {
    get dialect() {
      return session.dialect!;
    },
    get state() {
      session.refresh();
      return session.state;
    },
    get connected() {
      return session.ready;
    },
    setMotor(port, command) {
      if (checkMotor(port, command).mode === 'off') void session.stopMotors([port]);
      else open().setMotors(new Map([[port, command]]));
    },
    setServo: (port, position) => open().setServo(port, position),
    setPullup: (port, on) => session.publish((spoken) => pullupPacket(spoken, port, on)),
    setDigital: (port, setting) => open().setDigital(port, setting),
    stopAll: () => stop(true),
    close,
  };
}
