/** One round in a fleet world: set every car going, throw overlapping faults, and wait for stillness. */
import { rmSync, writeFileSync } from 'node:fs';
import { now, sleep, until } from '../../../src/base/time.js';
import { diceFor } from '../dice.js';
import { CARS, DISTANT } from './world.js';

const ATTEMPTS = 4;
const STILLNESS_MS = 4000;
/** A silent link is replaced after 6 s, and a new one may take 2 s to be tried. */
const DELIVERY_MS = 12_000;
/** An operator who is silent for over a second is gone, and nothing may go on when they are back. */
const GONE_MS = 1300;

/** No key can reach `devices` while `outage` lasts. */
async function deaf({ world, driver, ms }, devices, outage) {
  const span = world.begin('deaf', { devices });
  const handedOver = world.history.hands.filter(
    ({ to, devices: [id] }) => to === Infinity && devices.includes(id),
  );
  if (devices === CARS) driver.hushed++;
  if (ms > GONE_MS) for (const hand of handedOver) world.end(hand, GONE_MS);
  await outage();
  if (devices === CARS) driver.hushed--;
  world.end(span);
}

/** One fault at a time on each of these. */
const alone = (name, fault) => async (context) => {
  const { busy, dice } = context;
  const id = dice.pick(name === 'link' ? DISTANT : CARS);
  const key = name === 'console' ? name : id;
  if (busy.has(key)) return false;
  busy.add(key);
  return fault(context, id).finally(() => busy.delete(key));
};

async function freeze(context, pid, devices) {
  if (!context.world.signal(pid, 'SIGSTOP')) return false;
  await deaf(context, devices, () => sleep(context.ms));
  context.world.signal(pid, 'SIGCONT');
  return true;
}

const endConsole =
  (signal) =>
  async ({ world }) => {
    if (!world.hasConsole) return false;
    world.signal(world.terminal.pid, signal);
    world.loseConsole();
    return true;
  };

const FAULTS = {
  'kill fleet console': endConsole('SIGKILL'),
  'hang up on the fleet': endConsole('SIGHUP'),
  'freeze fleet console': alone('console', (context) => freeze(context, context.world.terminal.pid, CARS)),
  'stall fleet terminal': alone('console', async (context) => {
    const { terminal } = context.world;
    terminal.dropLink();
    await deaf(context, CARS, () => sleep(context.ms));
    terminal.restoreLink();
    return true;
  }),
  'stall ssh': alone('link', (context, id) => freeze(context, context.world.bridgeOf(id), [id])),
  'cut ssh': alone('link', async (context, id) => {
    const { world, driver, ms } = context;
    const down = world.lab.file(`${id}.down`);
    writeFileSync(down, '');
    const struck = world.signal(world.bridgeOf(id), 'SIGKILL');
    if (struck) driver.takeHandsOff([id]);
    await sleep(ms);
    rmSync(down);
    return struck;
  }),
  'kill a controller': alone('car', async ({ world, driver }, id) => {
    world.begin('strikes', { devices: [id] }, 0);
    driver.takeHandsOff([id]);
    return world.signal(world.cars[id].server.child.pid, 'SIGKILL');
  }),
  'freeze a controller': alone('car', async (context, id) => {
    const { world } = context;
    world.begin('strikes', { devices: [id] }, 0);
    const frozen = world.begin('freezes', { devices: [id] });
    return freeze(context, world.cars[id].server.child.pid, [id]).finally(() => world.end(frozen));
  }),
  /** The operator keeps still afterwards, so that no other key can end the hold. */
  'select under a held key': alone('console', async ({ world, driver, dice }) => {
    if (!world.hasConsole) return false;
    const digit = dice.between(1, CARS.length);
    driver.hushed++;
    driver.select(digit);
    await sleep(100);
    await until(1000, () => driver.canPress);
    driver.hold();
    await sleep(400);
    driver.select((digit % CARS.length) + 1);
    await sleep(1000);
    driver.hushed--;
    return true;
  }),
  async 'space on the fleet'({ world, driver, round }) {
    if (!world.hasConsole) return false;
    driver.rest();
    driver.tap(' ');
    round.spaceAt ??= now();
    // A key that is held up arrives later, and until then nothing may move anyway.
    world.begin('latches');
    return true;
  },
};

const DECK = [
  ...Object.keys(FAULTS),
  'select under a held key',
  'stall ssh',
  'cut ssh',
  'cut ssh',
  'space on the fleet',
  'space on the fleet',
];

/** Every car must come to be latched, even one whose link or controller was gone at the time. */
async function checkDelivery(world, spaceAt) {
  await world.serveAll();
  const missing = () => CARS.filter((id) => world.stateOf(id)?.mode !== 'estop');
  await world.untilUnstalled(DELIVERY_MS, () => !world.hasConsole || missing().length === 0);
  for (const device of world.hasConsole ? missing() : [])
    world.violations.push({ kind: 'owed', device, at: spaceAt, text: 'never got its e-stop' });
}

export async function playFleetRound(world, driver, name) {
  const dice = diceFor(name);
  const plan = Array.from({ length: dice.between(2, 6) }, () => ({
    fault: dice.pick(DECK),
    afterMs: dice.between(300, 1500),
    ms: dice.pick([120, 300, 600, 1000, 1600]),
  }));
  world.note(`ROUND ${name}`);
  let moved = false;
  for (let attempt = 0; attempt < ATTEMPTS && !moved; attempt++) moved = await driver.setGoing(dice);

  const [thrown, busy, round] = [[], new Set(), {}];
  let over = false;
  const faults = plan.map(async ({ fault, afterMs, ms }, index) => {
    await sleep(afterMs);
    world.note(`FAULT ${fault} (${ms} ms)`);
    const inMotion = world.moving.length > 0;
    const context = { world, driver, busy, round, ms, dice: diceFor(`${name}/${index}`) };
    if (await FAULTS[fault](context)) thrown.push({ name: fault, inMotion });
  });
  const fidgeting = (async () => {
    // A burst of held-up keys may pass for a paste, and the driver would then lose track of the selection.
    while (!(await until(dice.between(100, 400), () => over)))
      if (world.hasConsole && driver.hushed === 0) driver.fidget(dice);
  })();
  await Promise.all(faults);
  // What a fault has ended must stay ended, and what it has paused may go on.
  await sleep(800);
  over = true;
  await fidgeting;

  if (world.hasConsole) {
    driver.select(0);
    await sleep(100);
    driver.stop();
  }
  driver.rest();
  await world.untilUnstalled(STILLNESS_MS, () => world.moving.length === 0);
  if (round.spaceAt !== undefined) await checkDelivery(world, round.spaceAt);
  return { thrown, moved, by: 'fleet' };
}
