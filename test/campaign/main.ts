/** Plays rounds in several worlds until enough faults have been thrown, then prints the verdict. */
import { now, within } from '../../src/base/time.js';
import { judgeRePresses } from '../support/re-presses.js';
import { lengthOf, merged, without } from '../support/spans.js';
import { STALL_MS, witnessStalls } from '../support/stalls.js';
import { Driver } from './driver.js';
import { FleetDriver } from './fleet/driver.js';
import { playFleetRound } from './fleet/round.js';
import { CARS, FleetWorld } from './fleet/world.js';
import { judge } from './judge.js';
import { MACHINES } from './machines.js';
import { playRound } from './round.js';
import { verdictOn } from './verdict.js';
import { World } from './world.js';

const TRACES_SHOWN = 5;
const PROGRESS_EVERY = 200;
const ROUND_TIMEOUT_MS = 300_000;
const MAX_STILL_ROUNDS = 3;

const ROBOT = { World, Driver, playRound, devices: MACHINES.map(({ id }) => id) };
const FLEET = { World: FleetWorld, Driver: FleetDriver, playRound: playFleetRound, devices: CARS };

const violationsIn = ({ history, violations = [] }) => [...judge(history), ...violations];

function tally(names) {
  const counts = new Map();
  for (const name of names.toSorted()) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, count]) => `${name} ${count}`).join(', ');
}

const faultsIn = (rounds) => rounds.flatMap(({ thrown }) => thrown);

/** Adds its rounds to those of the other worlds. Resolves with whether it could go on to the end. */
async function play(world, name, rounds, { count, signal, isCaught, kind }) {
  const driver = new kind.Driver(world);
  try {
    await world.open();
    for (let number = 0, still = 0; faultsIn(rounds).length < count && !signal.aborted; number++) {
      const round = await within(ROUND_TIMEOUT_MS, kind.playRound(world, driver, `${name}/${number}`));
      if (!round)
        throw new Error(`round ${name}/${number} does not end:\n${world.traceAround(world.trace.at(-1).at)}`);
      rounds.push(round);
      const thrown = faultsIn(rounds).length;
      if (thrown % PROGRESS_EVERY < round.thrown.length && thrown >= PROGRESS_EVERY)
        console.log(`${thrown} faults so far`);
      round.caught = await isCaught(world);
      if (rounds.some(({ caught }) => caught)) break;
      still = round.moved ? 0 : still + 1;
      if (still < MAX_STILL_ROUNDS) continue;
      console.log(`Nothing moves any more in world ${name}:\n${world.traceAround(now())}`);
      return false;
    }
    return true;
  } finally {
    driver.rest();
    await world.close();
  }
}

function rePressesIn(worlds) {
  const steps = worlds.flatMap(({ steps, history }) =>
    steps.map((step) => {
      const stalledMs = step.to - step.from - lengthOf(without([step], history.stalls));
      return { ...step, stalled: stalledMs >= STALL_MS };
    }),
  );
  return judgeRePresses(steps);
}

/** Resolves with `passed`, `failed`, or `starved` if the machine left too little to judge. */
export async function campaign(plan) {
  const { bin, seed, worldCount, verbose, signal, untilCaught } = plan;
  const kind = plan.fleet ? FLEET : ROBOT;
  const startedAt = now();
  const worlds = Array.from({ length: worldCount }, (_, index) => new kind.World(bin, index % 2 === 1));
  const rounds = [];
  const errors = [];
  // A failure of the campaign itself must still end the worlds' processes.
  const keep = (error) => errors.push(error);
  process.on('uncaughtException', keep);
  // The census of each world sees its processes wait, but not a whole core stand still.
  const witness = witnessStalls({ queues: false });
  const addCoreStalls = async ({ history }) =>
    history.stalls.push(...(await witness.between(startedAt, now())));
  async function isCaught(world) {
    const violated = () => world.moving.length === 0 && violationsIn(world).length > 0;
    if (!untilCaught || !violated()) return false;
    await addCoreStalls(world);
    return violated();
  }
  const plays = await Promise.allSettled(
    worlds.map((world, index) => play(world, `${seed}/${index}`, rounds, { ...plan, isCaught, kind })),
  );
  await Promise.all(worlds.map(addCoreStalls));
  witness.close();
  process.off('uncaughtException', keep);
  const elapsedMs = now() - startedAt;

  const violations = worlds.flatMap((world, index) => {
    if (verbose)
      for (const { at, text } of world.trace) console.log(`world ${index} ${Math.round(at)} ${text}`);
    return violationsIn(world).map((violation) => ({ ...violation, index }));
  });
  violations.forEach(({ index, at, kind, device, text }, number) => {
    console.log(`VIOLATION (${kind}) in world ${index} at ${Math.round(at)} ms: ${device} ${text}`);
    if (number < TRACES_SHOWN) console.log(worlds[index].traceAround(at));
  });

  const all = (list) => worlds.flatMap(({ history }) => history[list]);
  const starts = all('motions').map(({ devices }) => devices[0]);
  const faults = faultsIn(rounds);
  const moved = rounds.filter((round) => round.moved);
  const stalledMs = lengthOf(worlds.flatMap(({ history }) => merged(history.stalls)));
  const stalledShare = stalledMs / elapsedMs / worldCount;
  const rePresses = rePressesIn(worlds);
  console.log(
    [
      `Seed ${seed}, ${worldCount} worlds, ${Math.round(elapsedMs / 1000)} s, ${Math.round(100 * stalledShare)}% of it left out as stalls`,
      `${faults.length} faults, ${faults.filter(({ inMotion }) => inMotion).length} of them thrown in motion: ${tally(faults.map(({ name }) => name))}`,
      `${rounds.length} rounds, ${moved.length} of them begun in motion: ${tally(moved.map(({ by }) => by))}`,
      `${starts.length} starts of motion: ${tally(starts)}`,
      `${all('claims').length} claimed stops, ${all('latches').length} sightings of an e-stop`,
      ...rePresses.lines,
      `${violations.length} violations${violations.length > 0 ? `: ${tally(violations.map(({ kind }) => kind))}` : ''}`,
    ].join('\n'),
  );

  errors.push(...plays.flatMap(({ reason }) => reason ?? []));
  for (const error of errors) console.log(error);
  const unmoved = rounds.length >= 50 && kind.devices.some((id) => !starts.includes(id));
  const { verdict, why } = verdictOn({
    violations: violations.length,
    finished: errors.length === 0 && !signal.aborted,
    movedShare: unmoved || !plays.every(({ value }) => value) ? 0 : moved.length / rounds.length,
    stalledShare,
    rePressesAreTheRule: rePresses.areTheRule,
  });
  console.log(why);
  return verdict;
}
