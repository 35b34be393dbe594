import * as C from './constants.js';
import type { Message } from './messages.js';
import { encode } from './protocol.js';

const SPEED = encode.speedRequest();
const BATTERY = encode.batteryRequest(0);
/** A request that has waited this long is taken as lost. With the limit below, this bounds the list. */
const FORGET_MS = 3000;
const MAX_REQUESTS = 4096;

export interface Asked {
  /** The kind of reply that it expects. */
  readonly kind: string;
  readonly serial: number;
  /** Sent only to find out how far the board has read. */
  readonly probe: boolean;
  atMs: number;
}

function kindOfRequest(frame: Uint8Array): string | undefined {
  if (frame[0] === C.HEADER_VEHICLE_SPEED) return 'VehicleSpeed';
  if (frame[0] !== C.HEADER_GENERAL || frame[2] !== C.RW_READ) return undefined;
  return frame[4] === C.ID_BATTERY_VOLTAGE ? 'BatteryVoltage' : `AllState ${frame[1]}`;
}

/**
 * The requests that are written and not yet answered, oldest first. The board reads in order, so a reply
 * shows that it has had everything ahead of that request: the only measure of what a USB adapter still holds.
 */
export class Unanswered {
  /** How many requests have been written, which is also the serial number of the next. */
  written = 0;
  /** The board has read every request with a serial number below this. */
  reached = 0;
  #requests: Asked[] = [];

  /** Records a written frame, if it is a request that gets a reply. */
  add(frame: Uint8Array, atMs: number, probe: boolean): void {
    const kind = kindOfRequest(frame);
    if (kind === undefined) return;
    this.#requests.push({ kind, serial: this.written++, probe, atMs });
    while (this.#requests.length > MAX_REQUESTS || atMs - this.#requests[0]!.atMs > FORGET_MS)
      this.#requests.shift();
  }

  /** Replies carry no number, so each is matched to the oldest request of its kind. Older requests are dropped. */
  answer(message: Message): Asked | undefined {
    const kind = message.type === 'AllState' ? `AllState ${message.id}` : message.type;
    const request = this.#requests.splice(0, this.#indexOf(kind) + 1).at(-1);
    if (request) this.reached = request.serial + 1;
    return request;
  }

  /** How long the oldest speed request or probe has waited. Others do not count: a missing motor never answers. */
  waitMs(nowMs: number): number {
    return (
      nowMs - (this.#requests.find(({ kind, probe }) => probe || kind === 'VehicleSpeed')?.atMs ?? nowMs)
    );
  }

  /** The request whose reply would clear the most, which brings the list back in step after lost replies. */
  bestProbe(): Uint8Array {
    const [speedAt, batteryAt] = [this.#indexOf('VehicleSpeed'), this.#indexOf('BatteryVoltage')];
    return speedAt < 0 || (batteryAt >= 0 && speedAt > batteryAt) ? SPEED : BATTERY;
  }

  /** Subtracts a stall of this process from the time that each request has waited. */
  excuse(stalledMs: number, nowMs: number): void {
    for (const request of this.#requests) request.atMs = Math.min(nowMs, request.atMs + stalledMs);
  }

  clear(): void {
    this.#requests = [];
  }

  #indexOf(kind: string): number {
    return this.#requests.findIndex((request) => request.kind === kind);
  }
}
