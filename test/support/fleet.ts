/** A fleet console on real controllers, joined in memory. Needs the fake clock. */
import { layOut } from '../../components/fleet/page.js';
import { takeControl } from '../../src/cli/stated-limit.js';
import { Attachment } from '../../src/client/attachment.js';
import { Client } from '../../src/client/client.js';
import { resolveSettings } from '../../src/config/load.js';
import { InputDecoder } from '../../src/console/terminal/decoder.js';
import { PINGS } from '../../src/console/terminal/modes.js';
import { Fleet } from '../../src/fleet/fleet.js';
import { Rows } from '../../src/fleet/rows.js';
import { fleetScene } from '../../src/fleet/scene.js';
import { throttled } from '../../src/fleet/throttle.js';
import { pass } from './in-memory.js';
import { served } from './served.js';

/** A KMC with a program that asks to drive all the time. Its link is as one through ssh, and can be cut. */
export async function car(name) {
  const robot = await served(['kmc']);
  robot.controller.robot = name;
  robot.rigs.kmc.sim.faults.add('no-watchdog');
  const { client: program } = await robot.join(true);
  program.send({ type: 'enrol', name: 'planner' });
  const motion = { mps: 0.8, radps: 0 };
  setInterval(
    () => program.send({ type: 'intent', device: 'kmc', motion, press: 'line', atMs: program.stamp() }),
    50,
  );
  const self = {
    ...robot,
    program,
    reachable: true,
    sim: robot.rigs.kmc.sim,
    cut() {
      self.reachable = false;
      self.link.near.destroy();
    },
    source: (place = `${name}.local`) => ({
      place,
      async connect({ name: clientName }) {
        if (!self.reachable) throw new Error('No route to host');
        self.link = self.connect();
        const client = Object.assign(new Client(throttled(self.link.near)), { name: clientName });
        const remote = {
          whyEnded: () => 'the link ended',
          estop: async () => ({ ok: false, report: [] }),
          close() {},
        };
        return new Attachment(await client.greet(false), { remote });
      },
    }),
  };
  return self;
}

export async function cars(count) {
  const all = [];
  while (all.length < count) all.push(await car(`car${all.length + 1}`));
  return all;
}

/** `sources` may also be cars. */
export async function fleetOf(sources, tables = {}) {
  const settings = resolveSettings(tables, '', {});
  const terminal = { answers: true, pings: 0, bells: 0, size: { columns: 80, rows: 24 } };
  const write = (text) => {
    const tag = PINGS.indexOf(text);
    if (tag < 0) return void terminal.bells++;
    terminal.pings++;
    if (terminal.answers) setTimeout(() => terminal.answers && fleet.input({ type: 'answer', tag }, true), 4);
  };
  const page = () => layOut(scene().list, terminal.size);
  const screen = {
    terminal: { write, ping: (tag) => write(PINGS[tag]) },
    hurry() {},
    at: () => ({ device: undefined, aside: false }),
    reach: () => ({ help: scene().list ? page().sheet.reach : 0, log: 0 }),
  };
  const fleet = new Fleet({
    settings,
    screen,
    sources: () => sources.map((each) => each.source?.() ?? each),
    takeControl: (client) => takeControl(client, settings),
  });
  const gatherer = new Rows(fleet.robots, fleet.selection.logins);
  const firstKeys = { hints: () => [] };
  const scene = () => fleetScene(fleet.selection, gatherer.gather(), { firstKeys });
  const decoder = new InputDecoder();
  const type = (text) => {
    for (const input of [...decoder.push(Buffer.from(text), performance.now()), ...decoder.flush()])
      fleet.input(input, true);
  };
  async function press(...keys) {
    for (const key of keys) {
      type(key);
      await pass(150);
    }
  }
  /** Gives the function that lets go. */
  function hold(key) {
    const timer = setInterval(() => type(key), 33);
    type(key);
    return () => clearInterval(timer);
  }
  fleet.resume();
  fleet.connect();
  await pass(600);
  const rows = () => gatherer.gather();
  const said = () => (scene().list ?? scene().opened).notices.map(({ text }) => text).join('\n');
  return { fleet, terminal, scene, page, rows, said, type, press, hold };
}

/** `count` cars that their programs are driving. */
export async function running(count, tables) {
  const all = await cars(count);
  const console = await fleetOf(all, tables);
  await console.press('0', 'r', 'y', 'i');
  const moving = () => all.map(({ sim }) => sim.moving);
  return { ...console, cars: all, moving, modes: () => all.map(({ mode }) => mode()) };
}
