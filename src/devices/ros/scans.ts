/**
 * A LaserScan topic, on a connection of its own. A bridge has a queue for each client, so scans hold up
 * nothing on the connection that drives.
 */
import { messageOf } from '../../base/errors.js';
import { now } from '../../base/time.js';
import { StampLag } from '../../safety/stamp-lag.js';
import type { Link } from '../../transport/link.js';
import type { ScanListener } from '../device.js';
import { parseWithInfinity, readScan } from '../laser-scan.js';
import { bridgeAddress } from './bridge.js';
import { at } from './json.js';
import { encode } from './protocol.js';
import type { Settings } from './schema.js';
import { BridgeSocket } from './websocket.js';

const PING_MS = 100;
/** The bridge is asked for a scan at most this often, and keeps only the newest meanwhile. */
const PERIOD_MS = 45;
/** A connection that is this far behind is given up, and its backlog with it. */
const LOST_MS = 3000;
/** A ROS 2 subscription never hears a best-effort driver that starts after it, so a silent one is made again. */
const SILENCE_MS = 3000;

export class ScanFeed {
  readonly #stamps = new StampLag();
  #socket: BridgeSocket | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** When each ping that awaits its answer was sent. The bridge answers in order. */
  #unanswered: { readonly id: number; readonly sentAt: number }[] = [];
  #lastPing = 0;
  #roundTripMs: number | undefined;
  #aliveAt = 0;

  constructor(
    private readonly link: Link,
    private readonly topic: string,
    private readonly settings: Settings,
    private readonly listener: ScanListener,
  ) {
    link.on('open', () => this.#upgrade());
    link.on('data', (bytes) => this.#socket?.read(bytes));
    link.on('down', () => this.#reset());
  }

  async close(): Promise<void> {
    this.#reset();
    await this.link.close();
  }

  #upgrade(): void {
    this.#aliveAt = now();
    this.#timer = setInterval(() => this.#poll(), PING_MS);
    this.#socket = new BridgeSocket(this.link, bridgeAddress(this.settings.address ?? ''), {
      open: () => {
        this.#ping();
        this.#subscribe();
      },
      message: (payload) => this.#take(payload),
      pong: (id) => {
        const answered = this.#unanswered.splice(0, this.#unanswered.findIndex((ping) => ping.id === id) + 1);
        if (answered.length > 0) this.#roundTripMs = now() - answered.at(-1)!.sentAt;
      },
      failed: (reason, garbled) => {
        if (garbled) this.listener.fault(`no scans, because the bridge ${reason}`);
        this.link.drop(reason);
      },
    });
  }

  /** An answer to a ping waits behind the scans that are on their way, so it shows how long they take. */
  get #delayMs(): number {
    return Math.max(this.#roundTripMs ?? 0, now() - (this.#unanswered[0]?.sentAt ?? Infinity));
  }

  #poll(): void {
    const waitedMs = this.#socket?.isOpen ? this.#delayMs : now() - this.#aliveAt;
    if (waitedMs > LOST_MS) return this.link.drop('the scans are too far behind');
    this.#ping();
    if (now() - this.#aliveAt > SILENCE_MS && this.#socket?.send(encode.unsubscribe(this.topic)))
      this.#subscribe();
  }

  #ping(): void {
    const id = ++this.#lastPing;
    if (this.#socket?.ping(id)) this.#unanswered.push({ id, sentAt: now() });
  }

  #subscribe(): void {
    this.#aliveAt = now();
    this.#socket?.send(encode.subscribe(this.topic, 'sensor_msgs/LaserScan', PERIOD_MS, 1));
  }

  #take(payload: Buffer): void {
    try {
      const json = parseWithInfinity(payload.toString());
      if (at(json, 'op') !== 'publish' || at(json, 'topic') !== this.topic) return;
      this.#aliveAt = now();
      const { scan, stampMs } = readScan(at(json, 'msg'), false);
      const lagMs =
        stampMs !== undefined && this.settings.scan_stamps ? this.#stamps.lagMs(stampMs, now()) : 0;
      this.listener.scan(scan, now() - Math.max(lagMs, this.#delayMs), this.topic);
    } catch (error) {
      this.listener.fault(
        `${this.topic}: ${error instanceof RangeError ? messageOf(error) : 'a message is not JSON'}`,
      );
    }
  }

  #reset(): void {
    clearInterval(this.#timer);
    this.#socket?.end();
    this.#socket = this.#roundTripMs = undefined;
    this.#unanswered = [];
  }
}
