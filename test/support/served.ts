/** A controller and its clients, joined in memory. Needs the fake clock. */
import { Duplex } from 'node:stream';
import { Client } from '../../src/client/client.js';
import { Server } from '../../src/controller/server.js';
import { settle } from './in-memory.js';
import { sampleController } from './samples.js';

/** Two ends of a connection whose delay each way can be changed. Order is kept. */
export function pair() {
  const delayMs = [1, 1];
  const dueAt = [0, 0];
  const later = (side, action) =>
    setTimeout(
      action,
      (dueAt[side] = Math.max(dueAt[side], performance.now() + delayMs[side])) - performance.now(),
    );
  const ends = [0, 1].map(
    (side) =>
      new Duplex({
        read() {},
        write: (chunk, _, done) => (later(side, () => ends[1 - side].push(chunk)), done()),
        destroy: (error, done) => (later(side, () => ends[1 - side].destroy()), done(error)),
      }),
  );
  return { near: ends[0], far: ends[1], delayMs };
}

export async function served(ids = ['suspension', 'multivator'], programSettings, plan) {
  const { controller, rigs } = await sampleController(ids, programSettings, plan);
  const server = new Server(
    controller,
    Object.values(rigs).map(({ entry }) => entry),
  );
  const connect = () => {
    const link = pair();
    server.accept(link.far);
    return link;
  };
  const join = async (script = false, name = undefined) => {
    const link = connect();
    const client = await settle(Object.assign(new Client(link.near), name && { name }).greet(script));
    const ask = async (request) => (await settle(client.ask({ atMs: client.stamp(), ...request }))).text;
    return { ...link, client, ask };
  };
  const armed = async () => {
    const console = await join();
    await console.ask({ type: 'take', force: false });
    await console.ask({ type: 'arm' });
    return console;
  };
  return { controller, rigs, connect, join, armed, mode: () => controller.snapshot().mode };
}
