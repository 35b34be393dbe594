/** Sideways motion from a key to the base, through a real client and controller. */
import { expect, it } from 'vitest';
import { Client } from '../../../src/client/client.js';
import { Controller } from '../../../src/controller/controller.js';
import { Server } from '../../../src/controller/server.js';
import { pass, settle, useFakeClock, wired } from '../../support/in-memory.js';
import { keysOn } from '../../support/keys.js';
import { pair } from '../../support/served.js';
import { kitty } from '../../support/terminal.js';

useFakeClock();

async function armed(options) {
  const { session, entry, sim } = await wired('ros', { ...options, open: false });
  const controller = new Controller([session], 100);
  controller.start();
  await pass(1000);
  const { near, far } = pair();
  new Server(controller, [entry]).accept(far);
  const client = await settle(new Client(near).greet(false));
  const ask = async (request) => (await settle(client.ask({ atMs: client.stamp(), ...request }))).text;
  await ask({ type: 'take', force: false });
  const { type } = keysOn(client);
  await ask({ type: 'arm' });
  await pass(200);
  type(kitty.release('r'));
  return { sim, type, ask };
}

it('is held by j and l, together with the other drive keys', async () => {
  const { sim, type } = await armed({ settings: { max_sideways_mps: 0.4 } });
  /** The key that went down last is the one that repeats. */
  async function after(keys, repeating) {
    type(keys);
    for (let ms = 0; ms < 600; ms += 30)
      await pass(30).then(() => repeating && type(kitty.repeat(repeating)));
    return sim.commanded;
  }
  expect(await after(kitty.press('j'), 'j')).toEqual({ mps: 0, radps: 0, sidewaysMps: 0.4 });
  expect(await after(kitty.press('w'), 'w')).toEqual({ mps: 0.3536, radps: 0, sidewaysMps: 0.2828 });
  expect(await after(kitty.release('j'), 'w')).toEqual({ mps: 0.5, radps: 0 });
  expect(await after(kitty.press('l'), 'l')).toEqual({ mps: 0.3536, radps: 0, sidewaysMps: -0.2828 });
  expect(await after(kitty.release('w') + kitty.release('l'))).toEqual({ mps: 0, radps: 0 });
});

it('is refused without max_sideways_mps, from a key and as a speed', async () => {
  const { sim, type, ask } = await armed({});
  type(kitty.press('j'));
  await pass(100);
  const motion = { mps: 0.1, radps: 0, sidewaysMps: 0.1 };
  expect(await ask({ type: 'intent', device: 'ros', press: 'p', motion })).toContain('max_sideways_mps');
  expect(sim.moving).toBe(false);
});

it('is refused on a car-like base, as is a rate of turn without a wheelbase', async () => {
  const { ask } = await armed({ faults: ['ackermann'], settings: { max_sideways_mps: 0.4 } });
  const refusal = (motion) => ask({ type: 'intent', device: 'ros', press: 'p', motion });
  expect(await refusal({ mps: 0, radps: 0, sidewaysMps: 0.1 })).toContain('cannot move sideways');
  expect(await refusal({ mps: 0.1, radps: 0.1 })).toContain('needs wheelbase_m');
});
