import { deserialize, type Document, serialize } from 'bson';
import type { Peer, PeerHandler, Simulator } from '../simulator.js';
import { DocumentSplitter, encodePacket, isDocument, NODE_INFO, nodeInfo, type Packet } from './daylite.js';
import { COMMAND_TOPICS } from './protocol.js';
import { bool, int32, listOf, SimulatedRobot, text, typed } from './simulated-robot.js';
import type { Dialect } from './types.js';

const HUB_ID = 1;
const ROBOT_ID = 2;
const MAX_PENDING = 256;
const stamp = (value: unknown): boolean => typed(value, { seconds: int32, microseconds: int32 }, true);
const META = { topic: text, stamp, origin_id: int32, id: int32, path: listOf(int32), droppable: bool };
const NODE = {
  name: text,
  alive: bool,
  id: int32,
  hosts: listOf(text),
  in_topics: listOf(text),
  splats: listOf(text),
  out_topics: listOf(text),
};

/**
 * A daylite hub with one robot on it. As on the real hub, a bad envelope is fatal, there is no
 * watchdog, and what a client sent just before closing is lost.
 * Faults: `no-robot`, `deaf` (commands are ignored), `oversize`, `garbage`, `hub-2015`.
 */
export class BattlecreekSimulator implements Simulator {
  readonly faults = new Set<string>();
  readonly robot: SimulatedRobot;
  readonly peers = new Map<Peer, { node?: Document; pending: Packet[] }>();
  /** How often a bad envelope has aborted the hub. It then drops every client and starts again. */
  aborts = 0;
  #clockMs = 0;

  constructor(dialect: Dialect = 'battlehill') {
    this.robot = new SimulatedRobot(dialect);
  }

  get moving(): boolean {
    return this.robot.motors.some(({ mode, power }) => mode !== 'off' && (mode !== 'power' || power !== 0));
  }

  accept(peer: Peer): PeerHandler {
    const documents = new DocumentSplitter();
    this.peers.set(peer, { pending: [] });
    this.#introduce(peer);
    return {
      data: (chunk) => {
        try {
          for (const document of documents.push(chunk)) this.#take(peer, document);
        } catch {
          this.aborts++;
          for (const other of [...this.peers.keys()]) other.close();
        }
      },
      closed: () => {
        const node = this.peers.get(peer)?.node;
        this.peers.delete(peer);
        if (node)
          this.#publish({ topic: NODE_INFO, msg: { ...node, alive: false, in_topics: [], out_topics: [] } });
      },
    };
  }

  tick(elapsedMs: number): void {
    this.#clockMs += elapsedMs;
    for (const [peer, { pending }] of this.peers) {
      for (const packet of pending.splice(0)) {
        if (!this.faults.has('deaf') && !this.faults.has('no-robot')) this.robot.obey(packet);
        this.#publish(packet, peer);
      }
      if (this.faults.has('oversize')) peer.write(Uint8Array.of(0xff, 0xff, 0xff, 0x7f, 0x03));
      if (this.faults.has('garbage')) peer.write(Uint8Array.of(8, 0, 0, 0, 0xde, 0xad, 0xbe, 0xef));
    }
    this.robot.tick(elapsedMs);
    if (this.peers.size > 0 && !this.faults.has('no-robot'))
      this.robot.states().forEach((state) => this.#publish(state));
  }

  /** Lists the topics that are wanted, since a real client publishes only those. The 2015 hub sends no such list. */
  #introduce(peer: Peer): void {
    if (this.faults.has('hub-2015')) return;
    const topics = this.faults.has('no-robot') ? [] : COMMAND_TOPICS;
    const states = this.robot.states().map(({ topic }) => topic);
    peer.write(this.#wrap(nodeInfo('master', HUB_ID, [], [])));
    if (topics.length > 0)
      peer.write(encodePacket(nodeInfo('robot', ROBOT_ID, topics, states), ROBOT_ID, this.#clockMs));
  }

  #take(peer: Peer, bytes: Uint8Array): void {
    const document: Record<string, unknown> = deserialize(bytes, {
      promoteValues: false,
      promoteLongs: false,
    });
    const { meta, msg } = document;
    const order = Object.keys(document);
    const modern = typed(meta, META, true) && order.indexOf('msg') > order.indexOf('meta') ? meta : undefined;
    const topic = this.faults.has('hub-2015') ? document['topic'] : modern?.['topic'];
    if (typeof topic !== 'string' || !isDocument(msg)) throw new Error('bad envelope');
    const client = this.peers.get(peer);
    if (!client || client.pending.length >= MAX_PENDING) return;
    if (topic === NODE_INFO && typed(msg, NODE, true) && Number(msg['id']) === Number(modern?.['id'])) {
      if (!client.node) this.#introduce(peer);
      client.node = msg;
    }
    client.pending.push({ topic, msg });
  }

  #wrap(packet: Packet): Uint8Array {
    return this.faults.has('hub-2015') ? serialize(packet) : encodePacket(packet, HUB_ID, this.#clockMs);
  }

  /** Once a client has subscribed to anything, it also gets topics that it did not ask for. */
  #publish(packet: Packet, sender?: Peer): void {
    const bytes = this.#wrap(packet);
    for (const [peer, { node }] of this.peers) {
      if (peer !== sender && (node || packet.topic === NODE_INFO || this.faults.has('hub-2015')))
        peer.write(bytes);
    }
  }
}
