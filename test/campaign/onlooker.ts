/** Listens to whichever controller a world has, and writes down its latches and the stops that it claims. */
import { Client } from '../../src/client/client.js';
import { dialSocket } from '../../src/client/protocol/sockets.js';

export class Onlooker {
  /** The operator is answering "Clear the e-stop?". */
  clearing = false;
  #client;
  #joining = false;

  constructor(world) {
    this.world = world;
  }

  get state() {
    return this.#client?.open ? this.#client.snapshot : undefined;
  }

  async join() {
    if (this.state || this.#joining) return;
    const { world } = this;
    this.#joining = true;
    try {
      const [pid] = world.lab.controllers;
      if (pid === undefined) return;
      const client = await new Client(await dialSocket(world.lab.file(`roverdeck/${pid}.sock`))).greet(true);
      world.ledgerHasOldNames = false;
      let before;
      const look = () => {
        this.#follow(before, client.snapshot);
        before = client.snapshot;
      };
      this.#client = client.on('state', look).on('log', ({ text }) => world.note(`  log: ${text}`));
      look();
      void client.ended.then(() => {
        world.note(`controller ${pid} has ended`);
        world.loseConsole();
      });
    } catch {
      // It is frozen or has ended, and the next census tries again.
    } finally {
      this.#joining = false;
    }
  }

  close() {
    this.#client?.close();
  }

  #follow(before, { mode, devices }) {
    const { world } = this;
    if (mode !== before?.mode) {
      world.note(mode.toUpperCase());
      if (mode === 'estop') world.begin('latches');
    }
    if (mode !== 'estop' && this.clearing) {
      this.clearing = false;
      world.endAll('latches');
    }
    if (mode === 'armed') return;
    world.endAll('leftOn');
    devices.forEach(({ id, stop }, index) => {
      const isNew = JSON.stringify(stop) !== JSON.stringify(before?.devices[index].stop);
      if (isNew && ['sent', 'acknowledged'].includes(stop?.delivery))
        world.claim(world.across(id), `its status showed ${id}: ${stop.kind} ${stop.delivery}`);
    });
  }
}
