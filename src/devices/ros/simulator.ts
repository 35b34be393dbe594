import { approach, type Peer, type PeerHandler, type Simulator } from '../simulator.js';
import { advance, ORIGIN } from '../travel.js';
import { at, numberAt, parseJson, SERVICES, STILL, textAt, type Velocity } from './protocol.js';
import { frame, reader, upgradeResponse } from './websocket.js';

/** A new publisher is not heard at first, and the bridge keeps one for a while after its last client. */
const CONNECTING_MS = 120;
const LINGER_MS = 10_000;
const MAX_QUEUED = 10_000;
const PERIODS_MS: Readonly<Record<string, number>> = {
  '/odom': 100,
  '/battery_state': 1000,
  '/diagnostics': 1000,
};

interface Client {
  readonly peer: Peer;
  /** For each subscription, when it is next due. */
  readonly due: Map<string, number>;
  readonly advertised: Set<string>;
}

/**
 * A differential-drive robot behind rosbridge, with a twist_mux lock on /e_stop. Like the worst real
 * ones it has no timeout: it keeps its last velocity for ever, and a client's leaving sends no zero.
 *
 * Faults: `stalled` (queues all, and catches up afterwards), `stamped` (takes TwistStamped, and names
 * types as ROS 2 does), `no-rosapi`, `no-driver` (nothing subscribes to /cmd_vel), `mute` (publishes
 * nothing), `flat-battery`, `motor-fault`.
 */
export class RosSimulator implements Simulator {
  readonly faults = new Set<string>();
  commanded: Velocity = STILL;
  locked = false;
  #actual: Velocity = STILL;
  #pose = ORIGIN;
  #clockMs = 0;
  readonly #clients = new Set<Client>();
  readonly #publishers = new Map<string, { type: string; since: number; usedAt: number }>();
  readonly #queue: (() => void)[] = [];

  get moving(): boolean {
    return this.commanded.mps !== 0 || this.commanded.radps !== 0;
  }

  accept(peer: Peer): PeerHandler {
    const client: Client = { peer, due: new Map(), advertised: new Set() };
    const inTurn = (work: () => void): void => {
      if (this.#queue.length < MAX_QUEUED) this.#queue.push(work);
      this.#catchUp();
    };
    let noticedGone = false;
    this.#clients.add(client);
    const data = reader('server', {
      head: (text) =>
        inTurn(() => {
          const response = upgradeResponse(text);
          peer.write(response ?? Buffer.from('HTTP/1.1 400 Bad Request\r\nContent-Length: 0\r\n\r\n'));
        }),
      message: (payload) =>
        inTurn(() => {
          // Once it sees that a client has gone, the bridge drops the rest of its queue, zeros and all.
          if (noticedGone) return;
          this.#obey(client, parseJson(payload));
          noticedGone = !this.#clients.has(client);
        }),
      ping: (payload) => peer.write(frame('server', payload, 'pong')),
      closed: () => peer.close(),
      broken: () => peer.close(),
    });
    return { data, closed: () => void this.#clients.delete(client) };
  }

  tick(elapsedMs: number): void {
    this.#clockMs += elapsedMs;
    const follow = (axis: keyof Velocity): number =>
      approach(this.#actual[axis], this.commanded[axis], elapsedMs, 100);
    this.#actual = { mps: follow('mps'), radps: follow('radps') };
    this.#pose = advance(this.#pose, { ...this.#actual, from: 'wheels', toScale: true }, elapsedMs);
    this.#catchUp();
    for (const [topic, publisher] of this.#publishers) {
      for (const { advertised } of this.#clients) if (advertised.has(topic)) publisher.usedAt = this.#clockMs;
      if (this.#clockMs - publisher.usedAt > LINGER_MS) this.#publishers.delete(topic);
    }
    if (this.faults.has('stalled') || this.faults.has('mute')) return;
    for (const client of this.#clients) {
      for (const [topic, dueMs] of client.due) {
        if (this.#clockMs < dueMs) continue;
        client.due.set(topic, this.#clockMs + PERIODS_MS[topic]!);
        this.#send(client, { op: 'publish', topic, msg: this.#reading(topic) });
      }
    }
  }

  #catchUp(): void {
    while (!this.faults.has('stalled') && this.#queue.length > 0) this.#queue.shift()!();
  }

  #send(client: Client, message: object): void {
    if (this.#clients.has(client)) client.peer.write(frame('server', JSON.stringify(message)));
  }

  #obey(client: Client, json: unknown): void {
    const [op, topic = '', type = ''] = ['op', 'topic', 'type'].map((key) => textAt(json, key));
    if (op === 'subscribe' && Object.hasOwn(PERIODS_MS, topic)) client.due.set(topic, 0);
    else if (op === 'publish') this.#publish(topic, at(json, 'msg'));
    else if (op === 'advertise' && ['/cmd_vel', '/e_stop'].includes(topic)) {
      client.advertised.add(topic);
      if (!this.#publishers.has(topic))
        this.#publishers.set(topic, { type, since: this.#clockMs, usedAt: this.#clockMs });
    } else if (op === 'call_service') {
      const service = textAt(json, 'service');
      const values = this.faults.has('no-rosapi')
        ? undefined
        : this.#serve(service, textAt(json, 'args', 'topic'));
      this.#send(client, {
        op: 'service_response',
        id: textAt(json, 'id'),
        service,
        values: values ?? `Service ${service} does not exist`,
        result: values !== undefined,
      });
    }
  }

  #serve(service: string | undefined, topic: string | undefined): object | undefined {
    const driven = topic === '/cmd_vel' && !this.faults.has('no-driver');
    const type = this.faults.has('stamped') ? 'geometry_msgs/msg/TwistStamped' : 'geometry_msgs/Twist';
    if (service === SERVICES.type)
      return { type: driven ? type : (this.#publishers.get(topic ?? '')?.type ?? '') };
    if (service === SERVICES.subscribers) return { subscribers: driven ? ['/base'] : [] };
    return service === SERVICES.time
      ? { time: { secs: Math.floor(this.#clockMs / 1000), nsecs: 0 } }
      : undefined;
  }

  /** A message of the wrong type or shape is dropped without a word. */
  #publish(topic: string, msg: unknown): void {
    const publisher = this.#publishers.get(topic);
    if (!publisher || this.#clockMs - publisher.since < CONNECTING_MS) return;
    if (topic === '/e_stop') this.locked = at(msg, 'data') === true;
    const stamped = this.faults.has('stamped');
    if (this.faults.has('no-driver') || !publisher.type.endsWith(stamped ? '/TwistStamped' : '/Twist'))
      return;
    const twist = stamped ? at(msg, 'twist') : msg;
    const [mps, radps] = [numberAt(twist, 'linear', 'x'), numberAt(twist, 'angular', 'z')];
    if (mps !== null && radps !== null) this.commanded = this.locked ? STILL : { mps, radps };
  }

  #reading(topic: string): object {
    if (topic === '/battery_state')
      return this.faults.has('flat-battery')
        ? { voltage: 21.3, percentage: 0.08, current: null }
        : { voltage: 25.1, percentage: 0.87, current: null };
    if (topic === '/diagnostics') {
      const motors = this.faults.has('motor-fault')
        ? { level: 2, message: 'Overcurrent' }
        : { level: 0, message: 'OK' };
      return {
        status: [
          { name: 'base: Motors', ...motors },
          { name: 'base: Encoders', level: 0, message: 'OK' },
        ],
      };
    }
    const { xM, yM, headingRad } = this.#pose;
    const orientation = { x: 0, y: 0, z: Math.sin(headingRad / 2), w: Math.cos(headingRad / 2) };
    return {
      pose: { pose: { position: { x: xM, y: yM, z: 0 }, orientation } },
      twist: {
        twist: {
          linear: { x: this.#actual.mps, y: 0, z: 0 },
          angular: { x: 0, y: 0, z: this.#actual.radps },
        },
      },
    };
  }
}
