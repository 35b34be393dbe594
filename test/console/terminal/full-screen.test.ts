import { expect, it, vi } from 'vitest';
import { FullScreen } from '../../../src/console/terminal/full-screen.js';
import { pass, useFakeClock } from '../../support/in-memory.js';

vi.mock('../../../src/console/terminal/modes.js', () => ({
  Terminal: class {
    entered = true;
    enter() {}
    listen = () => ({ resume() {} });
  },
}));
useFakeClock();

it.each([5, 25, 45, 65, 85])(
  'draws each state as it comes, when the first is %i ms after a frame',
  async (ms) => {
    for (const emitter of [process, process.stdout]) vi.spyOn(emitter, 'on').mockReturnValue(emitter);
    const frames = [];
    const screen = new FullScreen(() => ({ show: () => frames.push(performance.now()), invalidate() {} }));
    void screen.run({ scene: () => ({}), listening: () => true, resume() {} });
    await pass(302 + ms);
    const states = [];
    for (let count = 0; count < 10; count++) {
      states.push(performance.now());
      screen.news();
      await pass(100);
    }
    expect(frames.filter((atMs) => atMs >= states[1])).toEqual(states.slice(1));
  },
);
