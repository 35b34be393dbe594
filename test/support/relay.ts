import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback port in front of a lab's TCP device, which can drop out and come back at the same address. */
export async function relayTo({ address }) {
  const sockets = new Set();
  const [fars, held] = [new Map(), new Map()];
  const server = createServer({ noDelay: true }, (near) => {
    if (!relay.up) return near.resetAndDestroy();
    const far = connect({ host: '127.0.0.1', port: Number(address.split(':').at(-1)), noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => (sockets.delete(from), held.has(from) || to.destroy()));
      from.on('data', (chunk) => (held.has(from) ? held.get(from).push(chunk) : to.write(chunk)));
    }
    fars.set(near, far);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    up: true,
    address: `127.0.0.1:${server.address().port}`,
    /** Keeps back what the open connections send, their end too. New ones are not held up. */
    holdUp() {
      for (const near of fars.keys()) if (sockets.has(near)) held.set(near, []);
    },
    get heldBytes() {
      return Buffer.concat([...held.values()].flat()).length;
    },
    letThrough() {
      for (const [near, chunks] of held) fars.get(near).write(Buffer.concat(chunks));
      held.clear();
    },
    drop() {
      relay.up = false;
      for (const socket of sockets) socket.destroy();
    },
  };
  onTestFinished(() => (relay.drop(), void server.close()));
  return relay;
}
