/**
 * Questions for rosapi, on a connection of their own. A bridge has a queue for each client, so a call that
 * hangs holds up nothing on the connection that drives.
 */
import { within } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import { bridgeAddress } from './bridge.js';
import { resolve } from './names.js';
import { decode, encode } from './protocol.js';
import type { Settings } from './schema.js';
import { BridgeSocket } from './websocket.js';

const ANSWER_MS = 3000;

/** One visit: open it, ask one question at a time, and close it. */
export class Rosapi {
  /** A call was never answered. The bridge keeps a thread for each such call, so no more are made. */
  hung = false;
  /** Newer bridges have rosapi under their namespace, and older ones at the root. */
  #roots: string[];
  #socket: BridgeSocket | undefined;
  #waiting: (values: unknown) => void = () => {};

  constructor(
    private readonly link: Link,
    private readonly settings: Settings,
    private readonly mayCall: () => boolean = () => true,
  ) {
    this.#roots = [...new Set([resolve('rosapi', settings.namespace), '/rosapi'])];
    link.on('data', (bytes) => this.#socket?.read(bytes));
    link.on('down', () => this.close());
  }

  /** Tells whether the bridge was reached. */
  async open(): Promise<boolean> {
    if ((await this.link.open()) !== undefined) return false;
    this.#socket = new BridgeSocket(this.link, bridgeAddress(this.settings.address ?? ''), {
      open: () => this.#waiting(undefined),
      message: (payload) => {
        const message = decode(payload);
        if (message?.op === 'response') this.#waiting(message.values);
      },
      failed: () => this.close(),
    });
    await this.#answer();
    return this.#socket.isOpen;
  }

  /** Gives undefined if rosapi cannot say, for whatever reason. */
  async ask(service: string, args: object): Promise<unknown> {
    for (const root of this.#roots) {
      if (this.hung || !this.mayCall() || !this.#socket?.send(encode.call(`${root}/${service}`, args))) break;
      const answer = await this.#answer();
      this.hung = answer === undefined;
      if (answer?.values === undefined) continue;
      this.#roots = [root];
      return answer.values;
    }
    return undefined;
  }

  close(): void {
    this.#socket?.end();
    this.#waiting(undefined);
    void this.link.close();
  }

  #answer(): Promise<{ values: unknown } | undefined> {
    return within(ANSWER_MS, new Promise((settle) => (this.#waiting = (values) => settle({ values }))));
  }
}

/** The nodes among a topic's subscribers that may be drivers. Where we listen, the bridge is on the list too. */
export function driversAmong(nodes: readonly string[], weListen: boolean): number {
  const others = nodes.filter((node) => !node.includes('rosbridge')).length;
  return weListen ? Math.min(others, Math.max(0, nodes.length - 1)) : others;
}
