/** A network between two loopback ports, which delays, stalls and drops. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const HOST = '127.0.0.1';
const SEGMENT_BYTES = 1448;

/** What has waited goes in one segment, as it does when TCP sends it again. */
function writeTogether(socket, chunk) {
  socket.cork();
  socket.write(chunk);
  process.nextTick(() => socket.uncork());
}

export class Network {
  roundTripMs = 0;
  /** All TCP connections share this, in each direction, and queue behind each other without limit. */
  bytesPerS = Infinity;
  #freeAtMs = { out: 0, back: 0 };
  #down = false;
  #pumps = [];
  #closers = [];

  /** TCP keeps what is sent from now on, and UDP loses it. */
  drop() {
    this.#down = true;
  }

  restore() {
    this.#down = false;
    for (const pump of this.#pumps) pump();
  }

  /** The link is down for as long as `work` takes. */
  async during(work) {
    this.drop();
    await work().finally(() => this.restore());
  }

  /** Gives a port that leads to the given TCP port. */
  async tcp(port) {
    const server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
      const far = connect({ host: HOST, port, noDelay: true, allowHalfOpen: true });
      for (const [from, to, way] of [
        [near, far, 'out'],
        [far, near, 'back'],
      ]) {
        const send = this.#oneWay();
        from.on('data', (chunk) => {
          const step = this.bytesPerS < Infinity ? SEGMENT_BYTES : chunk.length;
          for (let at = 0; at < chunk.length; at += step) {
            const segment = chunk.subarray(at, at + step);
            send(() => writeTogether(to, segment), this.#passedAt(way, segment.length));
          }
        });
        for (const event of ['end', 'error']) from.on(event, () => send(() => to.end()));
        this.#closers.push(() => from.destroy());
      }
    });
    this.#closers.push(() => server.close());
    await once(server.listen(0, HOST), 'listening');
    return server.address().port;
  }

  /** Gives a port that leads to the given UDP port. */
  async udp(port) {
    const [near, far] = [createSocket('udp4'), createSocket('udp4')];
    const [out, back] = [this.#oneWay(), this.#oneWay()];
    let clientPort;
    near.on('message', (data, from) => {
      clientPort = from.port;
      if (!this.#down) out(() => far.send(data, port, HOST));
    });
    far.on('message', (data) => this.#down || back(() => near.send(data, clientPort, HOST)));
    for (const socket of [near, far]) {
      this.#closers.push(() => socket.close());
      await once(socket.bind(0, HOST), 'listening');
    }
    return near.address().port;
  }

  close() {
    this.drop();
    for (const close of this.#closers) close();
  }

  #passedAt(way, bytes) {
    const startMs = Math.max(performance.now(), this.#freeAtMs[way]);
    return (this.#freeAtMs[way] = startMs + (1000 * bytes) / this.bytesPerS);
  }

  /** Deliveries keep their order, and each takes half the round trip. */
  #oneWay() {
    const queue = [];
    let timer;
    const pump = () => {
      clearTimeout(timer);
      while (!this.#down && queue[0]?.dueMs <= performance.now()) queue.shift().deliver();
      if (!this.#down && queue.length > 0) timer = setTimeout(pump, queue[0].dueMs - performance.now());
    };
    this.#pumps.push(pump);
    return (deliver, leftAtMs = performance.now()) => {
      queue.push({ dueMs: leftAtMs + this.roundTripMs / 2, deliver });
      pump();
    };
  }
}
