import { createServer } from 'node:http';
import type { WebSocket } from 'ws';
import type { Peer, PeerHandler, Simulator } from '../simulator.js';
import { at, numberAt, parseJson, textAt } from './json.js';
import { ACKERMANN, TWIST, TWIST_STAMPED } from './messages.js';
import { SimulatedBase, type Speeds } from './simulated-base.js';
import { MAX_MESSAGE_BYTES, streamTo, ws } from './websocket.js';

/** A new publisher does not reach other nodes at first, and the bridge keeps one after its last client. */
const CONNECTING_MS = 120;
const LINGER_MS = 10_000;
const MAX_QUEUED = 10_000;
const BOOL = 'std_msgs/Bool';
/** The fields that each type has. A message with any other is dropped without a word. */
const FIELDS: Readonly<Record<string, readonly string[]>> = {
  [TWIST]: ['linear', 'angular'],
  [TWIST_STAMPED]: ['header', 'twist'],
  [ACKERMANN]: ['header', 'drive'],
  [BOOL]: ['data'],
};
const READINGS = [
  { name: 'odom', read: 'odometry', periodMs: 100 },
  { name: 'battery_state', read: 'battery', periodMs: 1000 },
  { name: 'diagnostics', read: 'diagnostics', periodMs: 1000 },
  { name: 'scan', read: 'scan', periodMs: 100 },
] as const;

const in32Bits = (msg: unknown): unknown =>
  JSON.parse(
    JSON.stringify(msg, (_, value: unknown) => (typeof value === 'number' ? Math.fround(value) : value)),
  );

interface Client {
  readonly socket: WebSocket;
  /** What it has sent and the bridge has not got to. */
  readonly queue: unknown[];
  readonly subscriptions: Map<string, { type: string; throttleMs: number; dueMs: number; deaf: boolean }>;
  readonly advertised: Set<string>;
  /** The service call that it waits for, and when that is answered. */
  call?: { readonly json: unknown; readonly dueMs: number } | undefined;
}

/**
 * A robot behind rosbridge, with a twist_mux lock on /e_stop. Like the worst real ones it has no timeout: it
 * keeps its last velocity for ever, and a client's leaving sends no zero.
 *
 * Faults of the bridge: `stalled` (does nothing, and catches up afterwards), `busy` (answers pings, but queues
 * the rest), `no-rosapi`, `rosapi-hung` (a call holds up all that its client sends after it), `worn` (each call
 * makes the next slower), `services-glob` (drops calls), `topics-glob` (shuts out cmd_vel),
 * `namespaced` (topics and rosapi are under /bot7), `root-rosapi` (but rosapi is not).
 *
 * Faults of the robot: `stamped`, `ackermann`, `no-driver`, `best-effort` (unheard by a subscription that is
 * older than the driver), `rival` (another node publishes motion), `rival-zeros`, `mute`, `bare-nan`,
 * `flat-battery`, `battery-to-100`, `motor-fault`, `odd-diagnostics`, `diagnostics-flood`, `sim-time` (it has
 * a timeout, which never fires for a message that the bridge has stamped from its wall clock).
 */
export class RosSimulator implements Simulator {
  readonly faults = new Set<string>();
  readonly base = new SimulatedBase(this.faults);
  /** How many service calls it has taken. */
  calls = 0;
  #clockMs = 0;
  #rivalDueMs = 0;
  readonly #clients = new Set<Client>();
  readonly #publishers = new Map<string, { type: string; since: number; usedAt: number }>();
  readonly #unread: (() => void)[] = [];

  get commanded(): Speeds {
    return this.base.commanded;
  }

  set commanded(speeds: Speeds) {
    this.base.commanded = speeds;
  }

  get moving(): boolean {
    return Object.values(this.commanded).some((speed) => speed !== 0);
  }

  accept(peer: Peer): PeerHandler {
    const stream = streamTo(
      (bytes) => gone || peer.write(bytes),
      () => gone || peer.close(),
    );
    let gone = false;
    const server = createServer();
    new (ws().WebSocketServer)({ server, maxPayload: MAX_MESSAGE_BYTES }).on('connection', (socket) => {
      const client: Client = { socket, queue: [], subscriptions: new Map(), advertised: new Set() };
      this.#clients.add(client);
      socket.on('error', () => stream.destroy());
      socket.on('close', () => this.#clients.delete(client));
      socket.on('message', (payload: Buffer) => {
        if (this.#clients.has(client) && client.queue.length < MAX_QUEUED)
          client.queue.push(parseJson(payload));
        this.#work(client);
        // Once it sees that a client has gone, the bridge drops the rest of its queue, zeros and all.
        if (gone) this.#clients.delete(client);
      });
    });
    server.emit('connection', stream);
    const inTurn = (read: () => void): void => {
      if (this.#unread.length < MAX_QUEUED) this.#unread.push(read);
      this.#read();
    };
    return {
      data: (bytes) => inTurn(() => stream.destroyed || stream.push(Buffer.from(bytes))),
      closed() {
        gone = true;
        inTurn(() => stream.destroy());
      },
    };
  }

  tick(elapsedMs: number): void {
    this.#clockMs += elapsedMs;
    this.base.tick(elapsedMs);
    this.#read();
    for (const [topic, publisher] of this.#publishers) {
      for (const { advertised } of this.#clients) if (advertised.has(topic)) publisher.usedAt = this.#clockMs;
      if (this.#clockMs - publisher.usedAt > LINGER_MS) this.#publishers.delete(topic);
    }
    if (this.faults.has('stalled')) return;
    this.#beRival();
    for (const client of this.#clients) {
      this.#work(client);
      if (!this.faults.has('mute') && !this.faults.has('no-driver')) this.#sendReadings(client);
    }
  }

  #named(name: string): string {
    return `${this.faults.has('namespaced') ? '/bot7' : ''}/${name}`;
  }

  get #driverType(): string | undefined {
    if (this.faults.has('no-driver')) return undefined;
    return this.faults.has('ackermann') ? ACKERMANN : this.faults.has('stamped') ? TWIST_STAMPED : TWIST;
  }

  /** Of a topic that has several types, the bridge and rosapi see only the first in the alphabet. */
  #typeOf(topic: string): string | undefined {
    const driver = topic === this.#named('cmd_vel') ? this.#driverType : undefined;
    const subscribed = [...this.#clients].map(({ subscriptions }) => subscriptions.get(topic)?.type);
    return [driver, this.#publishers.get(topic)?.type, ...subscribed].filter(Boolean).sort()[0];
  }

  #read(): void {
    while (!this.faults.has('stalled') && this.#unread.length > 0) this.#unread.shift()!();
  }

  #work(client: Client): void {
    while (!this.faults.has('busy')) {
      const { call, queue } = client;
      if (call ? this.#clockMs < call.dueMs : queue.length === 0) return;
      client.call = undefined;
      if (call) this.#serve(client, call.json);
      else this.#obey(client, queue.shift());
    }
  }

  #send({ socket }: Client, message: object): void {
    socket.send(JSON.stringify(message).replaceAll('"NaN"', 'NaN'));
  }

  #obey(client: Client, json: unknown): void {
    const [op, topic = '', given] = ['op', 'topic', 'type'].map((key) => textAt(json, key));
    if (op === 'call_service' && !this.faults.has('services-glob')) {
      this.calls++;
      const takesMs = this.faults.has('rosapi-hung') ? Infinity : this.faults.has('worn') ? this.calls : 0;
      client.call = { json, dueMs: this.#clockMs + takesMs };
    }
    if (op === 'unsubscribe') client.subscriptions.delete(topic);
    if (op === 'unadvertise') client.advertised.delete(topic);
    // With no type given, the topic's own is taken. One that differs from the topic's own is refused.
    const known = this.#publishers.get(topic)?.type ?? this.#typeOf(topic);
    const type = given?.replace('/msg/', '/') ?? known;
    const names = ['cmd_vel', 'e_stop', ...READINGS.map(({ name }) => name)].map((name) => this.#named(name));
    const shutOut = this.faults.has('topics-glob') && topic === this.#named('cmd_vel');
    if (!type || type !== (known ?? type) || shutOut || !names.includes(topic)) return;
    if (op === 'subscribe') {
      const { dueMs = 0, deaf = this.faults.has('no-driver') } = client.subscriptions.get(topic) ?? {};
      client.subscriptions.set(topic, {
        type,
        throttleMs: numberAt(json, 'throttle_rate') ?? 0,
        dueMs,
        deaf,
      });
    }
    if (op !== 'advertise' && op !== 'publish') return;
    client.advertised.add(topic);
    const publisher = this.#publishers.get(topic) ?? { type, since: this.#clockMs, usedAt: this.#clockMs };
    this.#publishers.set(topic, publisher);
    if (op === 'publish') this.#publish(topic, type, at(json, 'msg'), this.#clockMs - publisher.since);
  }

  /** The bridge's own subscription hears a new publisher at once, and whether or not the driver can. */
  #publish(topic: string, type: string, msg: unknown, publisherAgeMs: number): void {
    if (!msg || !Object.keys(msg).every((field) => FIELDS[type]?.includes(field))) return;
    const echo = { op: 'publish', topic, msg: type === ACKERMANN ? in32Bits(msg) : msg };
    for (const client of this.#clients)
      if (client.subscriptions.get(topic)?.type === type) this.#send(client, echo);
    if (publisherAgeMs < CONNECTING_MS) return;
    if (type === BOOL) this.base.lock(at(msg, 'data') === true);
    else if (type === this.#driverType) this.base.command(msg);
  }

  #beRival(): void {
    const moves = this.faults.has('rival');
    if (!(moves || this.faults.has('rival-zeros')) || this.#clockMs < this.#rivalDueMs) return;
    this.#rivalDueMs = this.#clockMs + 100;
    const msg = { linear: { x: moves ? 0.123 : 0, y: 0, z: 0 }, angular: { x: 0, y: 0, z: 0 } };
    this.#publish(this.#named('cmd_vel'), TWIST, msg, moves ? Infinity : 0);
  }

  #sendReadings(client: Client): void {
    for (const { name, read, periodMs } of READINGS) {
      const topic = this.#named(name);
      const subscription = client.subscriptions.get(topic);
      if (!subscription || this.#clockMs < subscription.dueMs) continue;
      if (subscription.deaf && this.faults.has('best-effort')) continue;
      const floods = read === 'diagnostics' && this.faults.has('diagnostics-flood');
      subscription.dueMs = this.#clockMs + Math.max(floods ? 0 : periodMs, subscription.throttleMs);
      const msg = this.base[read]();
      if (msg) this.#send(client, { op: 'publish', topic, msg });
    }
  }

  #serve(client: Client, json: unknown): void {
    const service = textAt(json, 'service') ?? '';
    const root = this.faults.has('root-rosapi') ? '/rosapi' : this.#named('rosapi');
    const answers = this.faults.has('no-rosapi')
      ? {}
      : this.#answers(root, textAt(json, 'args', 'topic') ?? '');
    const values = Object.hasOwn(answers, service) ? answers[service] : undefined;
    const response = {
      op: 'service_response',
      id: textAt(json, 'id'),
      service,
      result: values !== undefined,
    };
    this.#send(client, { ...response, values: values ?? `Service ${service} does not exist` });
  }

  #answers(root: string, topic: string): Record<string, object> {
    const cmdVel = this.#named('cmd_vel');
    const inRos2 = (type = ''): string => type.replace('/', '/msg/');
    const subscribers = [
      ...(topic === cmdVel && this.#driverType ? ['/base'] : []),
      ...([...this.#clients].some(({ subscriptions }) => subscriptions.has(topic))
        ? ['/rosbridge_websocket']
        : []),
    ];
    const listed = this.#typeOf(cmdVel) ? [cmdVel] : [];
    return {
      [`${root}/topic_type`]: { type: inRos2(this.#typeOf(topic)) },
      [`${root}/subscribers`]: { subscribers },
      [`${root}/topics`]: {
        topics: [...listed, this.#named('odom')],
        types: [...listed.map((name) => inRos2(this.#typeOf(name))), 'nav_msgs/msg/Odometry'],
      },
    };
  }
}
