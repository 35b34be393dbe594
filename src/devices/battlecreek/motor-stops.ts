import { indexes } from '../../base/range.js';
import { MOTORS } from './protocol.js';
import type { MotorState } from './types.js';

/** The hub loses a stop that is followed by a close sooner than this. */
export const CONFIRM_AFTER_MS = 60;
/**
 * If a start never shows in the state, its stop counts once the motor has read off this long. It fits within
 * an exit.
 */
export const STEADY_OFF_MS = 1700;
/** The same wait for a motor that another process started. It is shorter, since that start is older. */
const ADOPTED_OFF_MS = 500;

export function isTurning({ mode, power }: MotorState): boolean {
  return mode !== 'off' && !(mode === 'power' && power === 0);
}

interface Port {
  phase: 'idle' | 'running' | 'stopping';
  /** Whether we ever started it. */
  ours: boolean;
  /** Whether our last command makes it turn, and whether the last state shows it turning. */
  driven: boolean;
  turning: boolean;
  /** Starts that no state has shown yet. While there are any, an `off` may be older than them. */
  unseenStarts: number;
  patienceMs: number;
  /** A start was never seen, so the stop after it is not known to have arrived either. */
  doubted: boolean;
  /** When the stop was first sent on this connection, and when the state began to read off after that. */
  sentAt?: number | undefined;
  offSince?: number | undefined;
}

/**
 * Tracks which motors are owed a stop. States can arrive late, so an `off` counts only if it must be newer
 * than the start.
 */
export class MotorStops {
  readonly #ports = indexes(MOTORS).map((): Port => ({
    phase: 'idle',
    ours: false,
    driven: false,
    turning: false,
    unseenStarts: 0,
    patienceMs: STEADY_OFF_MS,
    doubted: false,
  }));

  get running(): number[] {
    return indexes(MOTORS).filter((port) => this.#ports[port]!.phase === 'running');
  }

  get stopping(): number[] {
    return indexes(MOTORS).filter((port) => this.#ports[port]!.phase === 'stopping');
  }

  /** Whether any motor is running or stopping. */
  get active(): boolean {
    return this.#ports.some(({ phase }) => phase !== 'idle');
  }

  /** Whether each of these motors has been seen to obey its stop. */
  proven(ports: readonly number[]): boolean {
    return this.#ports.every(
      ({ doubted, phase }, port) => !doubted && !(ports.includes(port) && phase === 'running'),
    );
  }

  /** Whether a motor still reads on, this long after its stop left. */
  overdue(afterMs: number, nowMs: number): boolean {
    return this.#ports.some(
      ({ phase, sentAt = nowMs, offSince }) =>
        phase === 'stopping' && offSince === undefined && nowMs - sentAt > afterMs,
    );
  }

  /** `driven` is false for a power of zero, which shows no start. */
  start(number: number, driven: boolean): void {
    const port = this.#ports[number]!;
    if (driven && !port.driven) port.unseenStarts++;
    Object.assign(port, { phase: 'running', ours: true, driven, patienceMs: STEADY_OFF_MS });
  }

  adopt(number: number): void {
    const port = this.#ports[number]!;
    if (port.phase !== 'idle') return;
    this.start(number, !port.turning);
    port.patienceMs = ADOPTED_OFF_MS;
  }

  stop(numbers: readonly number[]): void {
    for (const port of numbers.map((number) => this.#ports[number]!)) {
      if (port.phase !== 'stopping') port.sentAt = port.offSince = undefined;
      port.phase = 'stopping';
      port.driven = false;
    }
  }

  sent(nowMs: number): void {
    for (const port of this.#ports) if (port.phase === 'stopping') port.sentAt ??= nowMs;
  }

  /** Stops every motor that we ever started again, since the old connection may have lost commands. */
  reconnected(): void {
    this.stop(indexes(MOTORS).filter((port) => this.#ports[port]!.ours));
    for (const port of this.#ports) port.sentAt = port.offSince = undefined;
  }

  observe(motors: readonly MotorState[], nowMs: number): void {
    motors.forEach((motor, number) => {
      const port = this.#ports[number]!;
      if (isTurning(motor) && !port.turning) {
        port.unseenStarts = Math.max(0, port.unseenStarts - 1);
        port.doubted = false;
      }
      port.turning = isTurning(motor);
      if (port.phase !== 'stopping' || port.sentAt === undefined) return;
      port.offSince = motor.mode === 'off' ? (port.offSince ?? nowMs) : undefined;
      if (port.offSince === undefined || nowMs - port.sentAt < CONFIRM_AFTER_MS) return;
      if (port.unseenStarts > 0 && nowMs - port.offSince < port.patienceMs) return;
      port.doubted ||= port.unseenStarts > 0;
      port.unseenStarts = 0;
      port.phase = 'idle';
    });
  }
}
