/** What is thrown at a world. Each fault resolves once it is over, with whether it found its target. */
import { now, sleep, yieldTurn } from '../../src/base/time.js';
import { MACHINES } from './machines.js';

/** An operator who is silent for a second is gone. */
const GONE_MS = 1000;
/** Long enough for the judge to call a start late: without releases, a key counts for 700 ms after its press. */
const HELD_UP_MS = { withReleases: 650, without: 1400 };
/** Time for a key that has arrived to move a device. */
const TAKES_EFFECT_MS = 200;
/** After a stall, a console at rest rightly refuses keys until its next ping has been answered. */
const DISTRUST_MS = 400;
const EVERYONE = ['console', 'controller', 'guardian', 'program'];

function pidsOf(world, role) {
  const { terminal, program } = world;
  if (role === 'console') return terminal.exit ? [] : [terminal.pid];
  if (role === 'program') return program && program.code === undefined ? [program.child.pid] : [];
  return world.census.pids(role);
}

/** Signals all at once. Gives their pids, and the roles that had any. */
function strike(world, roles, signal) {
  const targets = roles.map((role) => [role, pidsOf(world, role)]).filter(([, pids]) => pids.length > 0);
  const [hit, pids] = [targets.map(([role]) => role), targets.flatMap(([, each]) => each)];
  world.signal(pids, signal);
  if (signal === 'SIGKILL') world.census.forget(pids);
  world.struckAt = now();
  if (hit.includes('controller')) world.begin('strikes', {}, 0);
  if (hit.includes('guardian') && signal === 'SIGKILL') world.guardianKilled = true;
  return { pids, hit, silenced: hit.includes('console') || hit.includes('controller') };
}

async function deafFor(world, ms) {
  const deaf = world.begin('deaf');
  if (ms > GONE_MS) world.endAll('leftOn', GONE_MS);
  await sleep(ms);
  world.end(deaf);
  world.distrustedUntil = now() + DISTRUST_MS;
}

const kill =
  (roles, signal = 'SIGKILL') =>
  async ({ world }) => {
    const { pids, hit, silenced } = strike(world, roles, signal);
    if (silenced) world.loseConsole();
    if (hit.includes('program')) world.program.killed = true;
    return pids.length > 0;
  };

const freeze =
  (roles) =>
  async ({ world, ms }) => {
    const { pids, hit, silenced } = strike(world, roles, 'SIGSTOP');
    if (pids.length === 0) return false;
    const frozen = hit.includes('controller') ? world.begin('freezes') : undefined;
    await world.keepFrozen(pids, silenced ? deafFor(world, ms) : sleep(ms));
    world.end(frozen);
    return true;
  };

const restart = (fault) => async (context) => {
  const struck = await fault(context);
  await context.world.restart(context.dice.chance(0.5));
  return struck;
};

/** Mostly on the link of the device that is being driven. `lists` are where the judge learns of it. */
const onLink =
  (name, lists, impair) =>
  async ({ world, driver, dice, ms }) => {
    const id = dice.chance(0.75) ? driver.device : dice.pick(MACHINES).id;
    const cable = world.cables[id];
    if (cable.impaired) return false;
    cable.impaired = true;
    // What was written before this moment is read first.
    await yieldTurn();
    world.note(`the link to ${id} ${name}`);
    const spans = lists.map((list) => world.begin(list, { devices: [id] }));
    await impair(cable, ms, dice);
    world.note(`the link to ${id} is whole`);
    for (const span of spans) world.end(span);
    cable.impaired = false;
    return true;
  };

const lag = (name, ways) =>
  onLink(
    name,
    ways.map((way) => (way === 'out' ? 'delays' : 'lateReplies')),
    async (cable, ms, dice) => {
      cable.lag(ways, dice.pick([150, 400, Infinity]));
      await sleep(ms);
      cable.lag(ways, 0);
    },
  );

export const FAULTS = {
  'kill console': kill(['console']),
  'kill controller': kill(['controller']),
  'kill guardian': kill(['guardian']),
  'kill program': kill(['program']),
  'kill controller and guardian': kill(['controller', 'guardian']),
  'kill all': kill(EVERYONE),
  'freeze console': freeze(['console']),
  'freeze controller': freeze(['controller']),
  'freeze guardian': freeze(['guardian']),
  'freeze program': freeze(['program']),
  'freeze all': freeze(EVERYONE),
  'restart console': restart(async () => true),
  'restart controller': restart(kill(['controller'], 'SIGTERM')),
  'restart all': restart(kill(EVERYONE)),
  /** What was left going is owed to a machine that now has the other's name. */
  'swap addresses': restart(async (context) => {
    await kill(EVERYONE)(context);
    context.driver.rest();
    context.world.swapAddresses();
    return true;
  }),
  'program with swapped addresses': ({ driver, dice }) => driver.trySwappedProgram(dice),
  'hang up': kill(['console'], 'SIGHUP'),
  async 'stall terminal'({ world, driver, dice, ms }) {
    const { terminal } = world;
    if (terminal.stalled || terminal.exit) return false;
    terminal.stalled = true;
    terminal.dropLink();
    // A tap that is long over when it arrives.
    if (world.hasConsole && dice.chance(0.5)) {
      driver.hold(dice);
      driver.letGo();
    }
    await deafFor(world, ms);
    terminal.restoreLink();
    terminal.stalled = false;
    return true;
  },
  /** The operator arms and taps a drive key into a stall, and then keeps still, so no hand can explain a start. */
  async 'hold up keys'({ world, driver, dice }) {
    const { terminal } = world;
    if (terminal.stalled || !world.hasConsole) return false;
    terminal.stalled = driver.keepsStill = true;
    driver.rest();
    terminal.dropLink();
    driver.tap('r');
    driver.hold(dice);
    driver.letGo();
    await deafFor(world, terminal.releases ? HELD_UP_MS.withReleases : HELD_UP_MS.without);
    terminal.letMostThrough();
    await deafFor(world, TAKES_EFFECT_MS);
    terminal.restoreLink();
    terminal.stalled = driver.keepsStill = false;
    return true;
  },
  'lag commands': lag('delays commands', ['out']),
  'lag replies': lag('delays replies', ['back']),
  'lag link': lag('lags both ways', ['out', 'back']),
  'cut link': onLink('is cut', ['cuts'], async (cable, ms, dice) => {
    cable.cut();
    // Some outlast an ending controller and its guardian's first report.
    await sleep(dice.chance(0.1) ? 4000 : ms);
    await cable.plug();
  }),
  async 'roverdeck estop'({ world }) {
    const startedAt = now();
    const { stdout, stderr, code } = await world.lab.run('estop', ...world.config);
    world.note(`estop exits with ${code}: ${JSON.stringify(stdout + stderr)}`);
    // Those that it relied on may have been killed under it, and then it promises no latch.
    const latched = stdout.includes('E-STOP') && (code === 0 || world.struckAt < startedAt);
    if (latched) world.begin('latches');
    world.readClaims(stdout, 'estop', latched ? now() : startedAt);
    return true;
  },
  async space({ world, driver }) {
    if (!world.hasConsole) return false;
    const from = now();
    driver.interject(' ');
    await sleep(GONE_MS);
    // A key that nobody could hear may have died with its console.
    if (!world.history.deaf.some(({ to }) => to > from)) world.begin('latches', { from });
    return true;
  },
};

/** These only open a round. */
export const SWAPS = ['swap addresses', 'program with swapped addresses'];

/** Faults of one link or one process come oftener, since those that end everything hide the others. */
export const DECK = [
  ...Object.keys(FAULTS).filter((name) => !SWAPS.includes(name)),
  ...['stall terminal', 'cut link', 'freeze controller'].flatMap((name) => [name, name]),
  ...['lag commands', 'lag replies', 'lag link', 'freeze console', 'kill controller', 'kill guardian'],
];
