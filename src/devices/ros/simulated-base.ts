/** The simulated robot itself: a twist_mux and a base, and what it publishes. */
import { approach } from '../simulator.js';
import { advance, ORIGIN } from '../travel.js';
import { at, numberAt } from './json.js';

const WHEELBASE_M = 0.33;
const MUX_MS = 10;
const TIMEOUT_MS = 500;

export interface Speeds {
  readonly mps: number;
  readonly radps: number;
  readonly sidewaysMps?: number;
}

export class SimulatedBase {
  commanded: Speeds = { mps: 0, radps: 0 };
  locked = false;
  /** Gives the next LaserScan. The base has no scanner until this is set. */
  scan: () => object | undefined = () => undefined;
  #timeoutInMs = Infinity;
  #actual = { mps: 0, radps: 0, sidewaysMps: 0 };
  #pose = ORIGIN;
  #beforeLast = { commanded: this.commanded, forMs: 0 };

  constructor(private readonly faults: ReadonlySet<string>) {}

  /** A lock swallows zeros too. */
  command(msg: unknown): void {
    if (this.locked) return;
    const twist = at(msg, 'twist') ?? msg;
    const number = (from: unknown, ...path: string[]): number => numberAt(from, ...path) ?? 0;
    const [speed, angle] = [number(msg, 'drive', 'speed'), number(msg, 'drive', 'steering_angle')];
    const sidewaysMps = number(twist, 'linear', 'y');
    if (this.#beforeLast.forMs <= 0) this.#beforeLast = { commanded: this.commanded, forMs: MUX_MS };
    const timesOut = this.faults.has('sim-time') && numberAt(msg, 'header', 'stamp', 'secs') === 0;
    this.#timeoutInMs = timesOut ? TIMEOUT_MS : Infinity;
    this.commanded = at(msg, 'drive')
      ? { mps: speed, radps: (speed * Math.tan(angle)) / WHEELBASE_M }
      : {
          mps: number(twist, 'linear', 'x'),
          radps: number(twist, 'angular', 'z'),
          ...(sidewaysMps !== 0 && { sidewaysMps }),
        };
  }

  /** The lock comes on another topic, and overtakes a command that came just before it. */
  lock(locked: boolean): void {
    if (locked && !this.locked && this.#beforeLast.forMs > 0) this.commanded = this.#beforeLast.commanded;
    this.locked = locked;
  }

  tick(elapsedMs: number): void {
    this.#beforeLast.forMs -= elapsedMs;
    if ((this.#timeoutInMs -= elapsedMs) <= 0) this.commanded = { mps: 0, radps: 0 };
    const follow = (axis: keyof Speeds): number =>
      approach(this.#actual[axis], this.commanded[axis] ?? 0, elapsedMs, 100);
    this.#actual = { mps: follow('mps'), radps: follow('radps'), sidewaysMps: follow('sidewaysMps') };
    this.#pose = advance(this.#pose, { ...this.#actual, from: 'wheels', toScale: true }, elapsedMs);
  }

  odometry(): object {
    const { xM, yM, headingRad } = this.#pose;
    const { mps, radps, sidewaysMps } = this.#actual;
    const orientation = { x: 0, y: 0, z: Math.sin(headingRad / 2), w: Math.cos(headingRad / 2) };
    const covariance = [this.faults.has('bare-nan') ? 'NaN' : 0, 0];
    return {
      pose: { pose: { position: { x: xM, y: yM, z: 0 }, orientation }, covariance },
      twist: {
        twist: { linear: { x: mps, y: sidewaysMps, z: 0 }, angular: { x: 0, y: 0, z: radps } },
        covariance,
      },
    };
  }

  battery(): object {
    const [voltage, share] = this.faults.has('flat-battery') ? [21.3, 0.01] : [25.1, 0.87];
    return { voltage, percentage: share * (this.faults.has('battery-to-100') ? 100 : 1), current: null };
  }

  diagnostics(): object {
    const fine = (name: string): object => ({ name, level: 0, message: 'OK' });
    const motors = this.faults.has('motor-fault')
      ? { name: 'base: Motors', level: 2, message: 'Overcurrent' }
      : fine('base: Motors');
    if (this.faults.has('diagnostics-flood')) {
      const values = [{ key: 'dump', value: 'x'.repeat(600) }];
      return {
        status: [...Array.from({ length: 299 }, (_, n) => ({ ...fine(`cell ${n}`), values })), motors],
      };
    }
    if (!this.faults.has('odd-diagnostics')) return { status: [motors, fine('base: Encoders')] };
    return { status: [{ name: 'a sensor', level: 255, message: 'Unknown' }, motors, fine('base: Motors')] };
  }
}
