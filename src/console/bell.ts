import { now } from '../base/time.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import type { Revocation, Stop } from '../safety/causes.js';

/** One fault often brings several others, and is worth one ring. */
const QUIET_MS = 1000;
/** A pause resumes by itself, the state that follows says who changed the mode, and Ctrl+Z is meant. */
const UNRUNG: readonly Stop['type'][] = ['paused', 'mode-changed', 'suspended'];

interface Seen {
  readonly snapshot: Snapshot;
  readonly inControl: boolean;
}

function alarmsOf({ devices }: Snapshot): string[] {
  return devices.flatMap(({ id, alarms, stop }) =>
    [...alarms, ...(stop?.delivery === 'undelivered' ? [stop.delivery] : [])].map(
      (alarm) => `${id} ${alarm}`,
    ),
  );
}

/** Calls the operator, who is watching the machine, to what they did not do themselves. */
export class Bell {
  #seen: Seen;
  #rangAtMs = -Infinity;
  #meant = false;
  #outage = false;

  constructor(
    { snapshot, inControl }: Seen,
    private readonly sound: () => void,
  ) {
    this.#seen = { snapshot, inControl };
  }

  /** The operator has e-stopped or is leaving, so the next change of mode is no news. */
  meant(mode: 'estop' | 'disarmed'): void {
    const { snapshot, inControl } = this.#seen;
    this.#meant ||= mode === 'estop' ? snapshot.mode !== mode : inControl && snapshot.mode === 'armed';
  }

  follow({ snapshot, inControl }: Seen): void {
    const before = this.#seen;
    this.#seen = { snapshot, inControl };
    const known = alarmsOf(before.snapshot);
    if (alarmsOf(snapshot).some((alarm) => !known.includes(alarm))) this.#ring();
    const knownCauses = before.snapshot.causes;
    if (knownCauses && snapshot.causes?.some((cause) => !knownCauses.includes(cause))) this.#ring();
    if (snapshot.mode === before.snapshot.mode) return;
    const disarmed =
      before.inControl && before.snapshot.mode === 'armed' && snapshot.causeType !== 'operator';
    if (!this.#meant && (snapshot.mode === 'estop' || disarmed)) this.#ring();
    this.#meant = false;
  }

  forced({ type }: Stop): void {
    if (!UNRUNG.includes(type)) this.#ring();
  }

  /** `byOther`: another client ended the program's turn. */
  revoked(why: Revocation, byOther = false): void {
    if (why !== 'taken-back' || byOther) this.#ring();
  }

  /** Whether the controller is frozen or gone now. */
  outage(out: boolean): void {
    if (out && !this.#outage) this.#ring();
    this.#outage = out;
  }

  #ring(): void {
    if (now() - this.#rangAtMs < QUIET_MS) return;
    this.#rangAtMs = now();
    this.sound();
  }
}
