import { until } from '../base/time.js';
import type { DeviceSession } from '../devices/device-session.js';
import { owedStop } from '../safety/owed-stop.js';

/** How long a stop that has replaced the awaited one gets to arrive. */
const REPLACED_MS = 1500;

async function arrives(session: DeviceSession): Promise<boolean> {
  await session.settled;
  await until(REPLACED_MS, () => session.stop?.delivery !== 'pending');
  return owedStop(session.stops) === null;
}

/** Waits for the outcome of the stops. Callers share one wait until another stop is sent, so a flood costs little. */
export class Deliveries {
  #wait: { readonly attempts: number; readonly arrived: Promise<boolean> } | undefined;

  /** `ended` is called before the callers of a wait hear its outcome. */
  constructor(
    private readonly sessions: readonly DeviceSession[],
    private readonly ended: () => void,
  ) {}

  /** Resolves once every stop has been delivered or has failed, with whether all were delivered. */
  settled(): Promise<boolean> {
    const attempts = this.sessions.reduce((sum, { stops }) => sum + stops.attempt, 0);
    if (this.#wait?.attempts !== attempts) this.#wait = { attempts, arrived: this.#allArrive() };
    return this.#wait.arrived;
  }

  async #allArrive(): Promise<boolean> {
    const outcomes = await Promise.all(this.sessions.map(arrives));
    // An attempt that outlasted the wait may yet arrive.
    if (this.sessions.some(({ sending }) => sending)) this.#wait = undefined;
    this.ended();
    return outcomes.every(Boolean);
  }
}
