/** One round: set something going, throw overlapping faults while the keys go on, and wait for stillness. */
import { now, sleep, until } from '../../src/base/time.js';
import { diceFor } from './dice.js';
import { DECK, FAULTS, SWAPS } from './faults.js';
import { MACHINES, TWINS } from './machines.js';

/** Long enough for motion that nothing will stop to outlast every excuse. */
const STILLNESS_MS = 4000;
const ATTEMPTS = 6;

function planOf(dice) {
  const device = dice.pick(MACHINES).id;
  const by = dice.chance(0.2) ? 'program' : device === 'multivator' && dice.chance(0.4) ? 'sprayer' : 'key';
  const deck = DECK.filter((name) => by === 'program' || !name.endsWith('program'));
  const faults = Array.from({ length: dice.between(2, 7) }, (_, index) => ({
    name:
      by === 'program' && index === 0 && dice.chance(0.5)
        ? dice.pick(['kill program', 'freeze program'])
        : dice.pick(deck),
    afterMs: dice.between(0, 700),
    ms: dice.pick([120, 300, 600, 1000, 1600]),
  }));
  const fidgets = dice.chance(0.6);
  const openings = [
    ...(by === 'key' && dice.chance(0.35) ? ['hold up keys'] : []),
    ...(TWINS.includes(device) && dice.chance(0.6) ? [dice.pick(SWAPS)] : []),
  ];
  return { device, by, faults, fidgets, openings };
}

async function settle(world, driver, dice) {
  const still = () => world.untilUnstalled(STILLNESS_MS, () => world.moving.length === 0);
  driver.rest();
  if (world.history.leftOn.at(-1)?.to === Infinity) await driver.disarm();
  // A new controller would hide a guardian's failure, so it waits until there is nobody else.
  await world.untilUnstalled(
    STILLNESS_MS,
    () => world.moving.length === 0 || (world.census.deserted && world.guardianKilled),
  );
  if (world.moving.length > 0 && !world.hasConsole) {
    await world.restart(dice.chance(0.5));
    await still();
  }
  if (world.moving.length === 0) return;
  await FAULTS['roverdeck estop']({ world });
  await still();
}

async function setGoing(world, driver, plan, dice) {
  const from = now();
  let [attempt, moved] = [0, false];
  while (attempt < ATTEMPTS) {
    attempt++;
    moved = await driver.setGoing(plan, dice);
    if (moved) break;
    world.note('nothing moved');
    driver.rest();
    await driver.disarm();
    if (attempt % 3 === 0) world.loseConsole();
  }
  world.noteStep(`setting ${plan.device} going`, from, attempt);
  return moved;
}

/** Gives the faults that found a target, and whether the round began in motion. */
export async function playRound(world, driver, name) {
  const plan = planOf(diceFor(name));
  const dice = diceFor(`${name}/keys`);
  const thrown = [];
  async function throwFault({ name: fault, ms }, index) {
    world.note(`FAULT ${fault}${ms ? ` (${ms} ms)` : ''}`);
    const inMotion = world.moving.length > 0;
    if (await FAULTS[fault]({ world, driver, dice: diceFor(`${name}/${index}`), ms }))
      thrown.push({ name: fault, inMotion });
  }

  world.note(`ROUND ${name}: ${plan.device} by ${plan.by}`);
  let moved = await setGoing(world, driver, plan, dice);
  // Nearly any other fault disarms, which would hide a stale key or a wrong address. So these come alone.
  for (const opening of plan.openings) {
    if (!moved) break;
    await throwFault({ name: opening }, opening);
    moved = await setGoing(world, driver, plan, dice);
  }

  let over = false;
  const faults = plan.faults.map(async (fault, index) => {
    await sleep(fault.afterMs);
    await throwFault(fault, index);
  });
  const fidgeting = (async () => {
    while (plan.fidgets && plan.by !== 'sprayer') {
      await until(dice.between(150, 700), () => over);
      if (over) return;
      driver.fidget(dice);
    }
  })();
  await Promise.all(faults);
  over = true;
  await fidgeting;
  await settle(world, driver, dice);
  return { thrown, moved, by: plan.by };
}
