import type { Peer, PeerHandler, Simulator } from '../devices/simulator.js';

/** Each direction of each client holds this much, and loses what comes beyond it. */
const MAX_HELD_BYTES = 256 * 1024;

export interface Conditions {
  /** How long bytes take to reach the device, and to come back. */
  commandLagMs: number;
  replyLagMs: number;
  /** How fast the device reads. At 0 it is a port with CTS low. */
  bytesPerS: number;
}

/** The delayed bytes of one direction. A `null` entry is the close, which is delivered after them. */
class Delay {
  readonly #held: { dueMs: number; bytes: Uint8Array | null }[] = [];
  #heldBytes = 0;

  push(bytes: Uint8Array | null, dueMs: number): void {
    if (bytes && this.#heldBytes + bytes.length > MAX_HELD_BYTES) return;
    this.#heldBytes += bytes?.length ?? 0;
    this.#held.push({ dueMs, bytes: bytes && Buffer.from(bytes) });
  }

  /** Passes on up to `room` of the bytes that are due, and returns how many that was. */
  release(clockMs: number, room: number, take: (bytes: Uint8Array | null) => void): number {
    let taken = 0;
    for (let next = this.#held[0]; next && next.dueMs <= clockMs && taken < room; next = this.#held[0]) {
      const part = next.bytes && next.bytes.subarray(0, room - taken);
      if (next.bytes && part && part.length < next.bytes.length)
        next.bytes = next.bytes.subarray(part.length);
      else this.#held.shift();
      taken += part?.length ?? 0;
      this.#heldBytes -= part?.length ?? 0;
      take(part);
    }
    return taken;
  }
}

/**
 * A simulator at the far end of a link that lags or is read slowly. As in a USB adapter, no flush and no
 * close takes back what has been written.
 */
export class PoorLink implements Simulator {
  readonly conditions: Conditions;
  readonly #clients = new Set<{ peer: Peer; handler: PeerHandler; commands: Delay; replies: Delay }>();
  #clockMs = 0;
  #credit = 0;

  constructor(
    readonly device: Simulator,
    conditions: Partial<Conditions> = {},
  ) {
    this.conditions = { commandLagMs: 0, replyLagMs: 0, bytesPerS: Infinity, ...conditions };
  }

  get faults(): Set<string> {
    return this.device.faults;
  }

  get moving(): boolean {
    return this.device.moving;
  }

  accept(peer: Peer): PeerHandler {
    const [commands, replies] = [new Delay(), new Delay()];
    const reply = (bytes: Uint8Array | null): void =>
      replies.push(bytes, this.#clockMs + this.conditions.replyLagMs);
    const command = (bytes: Uint8Array | null): void =>
      commands.push(bytes, this.#clockMs + this.conditions.commandLagMs);
    const handler = this.device.accept({ write: reply, close: () => reply(null) });
    this.#clients.add({ peer, handler, commands, replies });
    return { data: command, closed: () => command(null) };
  }

  tick(elapsedMs: number): void {
    this.#clockMs += elapsedMs;
    // Unused reading time is not saved up, except for the fraction of a byte.
    this.#credit = (this.#credit % 1 || 0) + (this.conditions.bytesPerS * elapsedMs) / 1000 || 0;
    let room = Math.floor(this.#credit);
    for (const client of this.#clients) {
      room -= client.commands.release(this.#clockMs, room, (bytes) => {
        if (bytes) return client.handler.data(bytes);
        this.#clients.delete(client);
        client.handler.closed?.();
      });
    }
    this.device.tick(elapsedMs);
    for (const { peer, replies } of this.#clients)
      replies.release(this.#clockMs, Infinity, (bytes) => (bytes ? peer.write(bytes) : peer.close()));
  }
}
