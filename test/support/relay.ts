import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback port in front of a lab's TCP device, which can drop out and come back at the same address. */
export async function relayTo({ address }) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    if (!relay.up) return near.resetAndDestroy();
    const far = connect({ host: '127.0.0.1', port: Number(address.split(':').at(-1)), noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => {})
        .on('close', () => (sockets.delete(from), to.destroy()))
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    up: true,
    address: `127.0.0.1:${server.address().port}`,
    drop() {
      relay.up = false;
      for (const socket of sockets) socket.destroy();
    },
  };
  onTestFinished(() => (relay.drop(), void server.close()));
  return relay;
}
