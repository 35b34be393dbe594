import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { comes, reachesFullSpeed, staysStill, stops } from '../support/outcomes.js';
import { Unsafe, works } from '../support/works.js';
import { armed, drive, nudgeLimit } from './support/moves.js';
import { MEASURED } from './support/routes.js';
import { inAFewTries } from './support/tries.js';
import { useRoute } from './support/use-network.js';

function slowTo({ terminal, network }, roundTripMs) {
  terminal.patienceMs += 2 * (roundTripMs - network.roundTripMs);
  network.roundTripMs = roundTripMs;
}

function showsRoundTrip({ terminal, network: { roundTripMs } }) {
  const shownMs = () => Number(/link (\d+) ms/.exec(terminal.screen)?.[1]);
  return comes(
    () => `about ${roundTripMs} ms on:\n${terminal.screen}`,
    () => shownMs() > 0.95 * roundTripMs && shownMs() < 1.3 * roundTripMs,
    30_000,
  );
}

/** Holds w, and expects the distance of one round trip to be that of 200 ms at full speed. */
function drivesCapped({ terminal, network, suspension }) {
  const { sim } = suspension;
  const cap = (64 * 200) / network.roundTripMs;
  return inAFewTries(terminal, async () => {
    await armed(terminal);
    terminal.hold('w');
    await comes(`a speed near ${cap}`, () => sim.left > 0.75 * cap, 5000);
    await sleep(400);
    // A console that is kept waiting leaves up to a fifth of its time out, and so of the round trip.
    if (sim.left > 1.25 * cap) throw new Unsafe(`the speed is ${sim.left}, over its cap of ${cap}`);
    await works(() => expect(terminal.screen).toMatch(/\bcap/));
    terminal.letGo();
    await stops(suspension, 1000 + network.roundTripMs);
  });
}

describe.each(MEASURED)('$title', ({ route, releases }) => {
  it('a stall is a pause, repeats held up in one start nothing, and a lost link disarms', async () => {
    const { network, terminal, suspension } = await useRoute(route, 'suspension', { releases });
    await inAFewTries(terminal, async () => {
      await drive(terminal, suspension);
      await network.during(() => Promise.all([stops(suspension), sleep(400)]));
      await reachesFullSpeed(suspension);
    });

    await network.during(async () => {
      await Promise.all([stops(suspension), sleep(400)]);
      terminal.letGo();
      await sleep(150);
    });
    await staysStill(suspension, () => {}, 800);

    await inAFewTries(terminal, () => drive(terminal, suspension));
    await network.during(() => Promise.all([stops(suspension), sleep(1500)]));
    await staysStill(suspension, () => terminal.shows(/^ DISARMED/), 300);
  });

  it('when the round trip grows to 800 ms, a late key is stale, and then it drives slowly', async () => {
    const scene = await useRoute(route, 'suspension', { releases });
    await scene.terminal.arm();
    slowTo(scene, 800);
    scene.terminal.tap('w');
    // So sudden a change may disarm, and news of that takes one more round trip.
    await staysStill(scene.suspension, () => showsRoundTrip(scene), 900);
    await drivesCapped(scene);
  });
});

it.each([MEASURED[0], MEASURED[3]])(
  '$title: drives on a link that is slow from the start, and past 1 s takes only keys that move nothing',
  async ({ route, releases }) => {
    const scene = await useRoute(route, 'suspension', { releases, roundTripMs: 300 });
    const { terminal, suspension } = scene;
    await showsRoundTrip(scene);
    await drivesCapped(scene);
    slowTo(scene, 1100);
    await showsRoundTrip(scene);
    await staysStill(
      suspension,
      async () => {
        terminal.tap('r');
        terminal.tap('w');
        await nudgeLimit(terminal);
        terminal.tap(' ');
        await terminal.shows(/^ E-STOP/);
      },
      0,
    );
  },
);
