/** One client of a simulated device. */
export interface Peer {
  write(bytes: Uint8Array): void;
  close(): void;
}

export interface PeerHandler {
  data(bytes: Uint8Array): void;
  closed?(): void;
}

/**
 * A device that speaks its real bytes. It has no timers and no I/O of its own: a host gives it
 * peers and calls `tick`, on a real link or in memory.
 */
export interface Simulator {
  /** Named ways to misbehave, switched on by tests. Each simulator lists its own. */
  readonly faults: Set<string>;
  /** Whether anything is being driven. */
  readonly moving: boolean;
  accept(peer: Peer): PeerHandler;
  tick(elapsedMs: number): void;
}

/** Moves `value` towards `target` as a first-order lag. */
export function approach(value: number, target: number, elapsedMs: number, timeConstantMs: number): number {
  const next = target + (value - target) * Math.exp(-elapsedMs / timeConstantMs);
  return Math.abs(next - target) < 1e-3 ? target : next;
}
