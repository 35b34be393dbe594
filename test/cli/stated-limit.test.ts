import { expect, it } from 'vitest';
import { requireLimit, takeControl } from '../../src/cli/stated-limit.js';
import { pass, settle, useFakeClock } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

const stating = (limitPercent) => ({ stated: { limitPercent } });

it.each([
  [20, 20],
  [25, 20],
  [80, 50],
  [undefined, 50],
])('a client that states %s%% drives at %s%%', async (stated, percent) => {
  const { controller, join } = await served();
  await settle(takeControl((await join()).client, stating(stated)));
  expect(controller.snapshot().limitPercent).toBe(percent);
});

it('a console that takes over later lowers the limit then, and only once', async () => {
  const { controller, join, armed } = await served();
  await armed();
  const { client, ask } = await join();
  expect((await settle(takeControl(client, stating(20)))).ok).toBe(false);
  expect(controller.snapshot().limitPercent).toBe(50);
  await ask({ type: 'take', force: true });
  await pass(300);
  expect(controller.snapshot().limitPercent).toBe(20);
  await ask({ type: 'limit', steps: 1 });
  await pass(300);
  expect(controller.snapshot().limitPercent).toBe(30);
});

it('a program cannot lower the limit, and is refused unless it was the operator who raised it', async () => {
  const { join, armed } = await served();
  const operator = await armed();
  const { client } = await join(true);
  expect(() => requireLimit(client, stating(20))).toThrow('a speed limit of 50%, and the config says 20%');
  for (const [steps, stated] of [
    [3, 50],
    [-6, 20],
  ]) {
    await operator.ask({ type: 'limit', steps });
    await pass(200);
    expect(() => requireLimit(client, stating(stated))).not.toThrow();
  }
});
