/** A simulator on a real pty or socket, behind a link that can lag or be cut. */
import { rmSync, symlinkSync } from 'node:fs';
import { host } from '../../src/simulation/host.js';

export class Cable {
  /** The delay towards the device, and from it. */
  #lagMs = { out: 0, back: 0 };
  #queues = { out: [], back: [] };
  #peers = new Set();
  #isCut = false;
  #moving = false;
  #hosted;

  /** `events.moved` hears of each start and stop, `events.redialled` of each connection that opens or closes. */
  constructor(device, sim, path, events) {
    Object.assign(this, { device, sim, path, events });
  }

  lag(ways, ms) {
    for (const way of ways) {
      this.#lagMs[way] = ms;
      this.#flush(way);
    }
  }

  async plug() {
    this.#isCut = false;
    if (this.#hosted) return;
    const { sim, device } = this;
    const tick = (elapsedMs) => {
      this.#flush('out');
      sim.tick(elapsedMs);
      this.#watch();
      this.#flush('back');
    };
    this.#hosted = await host({ accept: (peer) => this.#accept(peer), tick }, device.serial !== undefined);
    if (device.serial) symlinkSync(this.#hosted.address, this.path);
    this.address = device.serial ? this.path : this.#hosted.address;
  }

  /** A serial port vanishes. A TCP peer resets its clients, and each that calls again. */
  cut() {
    this.#isCut = true;
    this.#queues.back = [];
    if (this.device.serial) this.close();
    else for (const peer of this.#peers) peer.close();
  }

  close() {
    rmSync(this.path, { force: true });
    this.#queues = { out: [], back: [] };
    this.#hosted?.close();
    this.#hosted = undefined;
  }

  #accept(peer) {
    if (this.#isCut) {
      peer.close();
      return { data() {} };
    }
    this.#peers.add(peer);
    if (!this.device.serial) this.events.redialled();
    const handler = this.sim.accept({
      write: (bytes) => this.#carry('back', () => peer.write(bytes)),
      close: () => peer.close(),
    });
    return {
      data: (bytes) => this.#carry('out', () => handler.data(bytes)),
      closed: () => {
        this.#peers.delete(peer);
        this.events.redialled();
        this.#carry('out', () => handler.closed?.());
      },
    };
  }

  #carry(way, deliver) {
    this.#queues[way].push({ at: performance.now(), deliver });
    this.#flush(way);
  }

  #flush(way) {
    while (this.#queues[way][0]?.at + this.#lagMs[way] <= performance.now()) {
      this.#queues[way].shift().deliver();
      this.#watch();
    }
  }

  #watch() {
    if (this.sim.moving !== this.#moving) this.events.moved((this.#moving = this.sim.moving));
  }
}
