import { expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { keepsMoving, shows, staysStill, stops } from '../support/outcomes.js';
import { drive, letGo, nudgeLimit, spray } from './support/moves.js';
import { UNMEASURED } from './support/routes.js';
import { inAFewTries } from './support/tries.js';
import { useRoute } from './support/use-network.js';

const HELD_W = 'w'.repeat(10);

/** Types at an ordinary pace while the link is down, and gives the banner once all of it has been handled. */
async function typeIntoDrop({ network, terminal }, keys) {
  await network.during(async () => {
    for (const key of keys) await sleep(key === 'w' ? 33 : 200).then(() => terminal.tap(key));
    await sleep(200);
  });
  await sleep(300);
  await nudgeLimit(terminal);
  return terminal.banner;
}

it.each(UNMEASURED)(
  '%s drives as ever, but keys typed into a drop move, arm and clear nothing, and Space counts',
  async (route) => {
    const scene = await useRoute(route, 'suspension');
    const { terminal, suspension } = scene;
    await terminal.shows('link unknown');
    await inAFewTries(terminal, async () => {
      await drive(terminal, suspension);
      await keepsMoving(suspension, 500);
      await letGo(terminal, suspension);
    });
    // A bunch that comes right behind a held key is only its next few repeats.
    await sleep(1000);

    await staysStill(
      suspension,
      async () => {
        await typeIntoDrop(scene, HELD_W);
        terminal.tap('\x1b');
        await terminal.shows(/^ DISARMED/);
        expect(await typeIntoDrop(scene, `r${HELD_W}`)).toMatch(/^ DISARMED/);
        expect(await typeIntoDrop(scene, 'ww ww')).toMatch(/^ E-STOP/);
        expect(await typeIntoDrop(scene, 'ryr')).toMatch(/^ E-STOP/);
      },
      0,
    );
    await terminal.clear();
  },
);

// Side by side, because each is mostly a wait of 10 s.
it('a sprayer that was left on goes off during a drop, after a countdown, on each route', async () => {
  const scenes = [];
  for (const route of UNMEASURED) scenes.push(await useRoute(route, 'multivator'));
  async function leftOn({ network, terminal, multivator }) {
    terminal.tap('k');
    await sleep(300);
    await inAFewTries(terminal, async () => {
      await spray(terminal, multivator);
      await shows(terminal, /\bin \d+ s\b/);
      await network.during(async () => {
        await keepsMoving(multivator, 5000);
        await stops(multivator, 7000);
      });
    });
    await terminal.shows(/^ DISARMED/);
  }
  const outcomes = await Promise.allSettled(scenes.map(leftOn));
  const failures = outcomes.flatMap(({ reason }, at) =>
    reason ? Object.assign(reason, { message: `${UNMEASURED[at]}: ${reason.message}` }) : [],
  );
  // Vitest takes each as a failure of its own, so one that is final stays so.
  if (failures.length > 0) throw new AggregateError(failures);
});
