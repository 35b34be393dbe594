/** A stored run in which KMC `left` was driven, and then KMC `right`, while ROS `base` stood by. */
import { expect, it, onTestFinished, vi } from 'vitest';
import { runReplay } from '../../src/console/run-replay.js';
import { Recording } from '../../src/recording/reader.js';

const shown = vi.hoisted(() => ({ program: undefined }));

vi.mock('../../src/console/terminal/full-screen.js', () => ({
  FullScreen: class {
    hurry() {}
    run(program) {
      shown.program = program;
    }
  },
}));

/** The focus after each key, from a pause at the start. */
async function focusAfter(...keys) {
  const recording = new Recording('test/fixtures/recording-v2-named-devices.mcap');
  onTestFinished(() => recording.close());
  await runReplay(recording, undefined);
  const press = (name) => {
    shown.program.input({ type: 'key', name, phase: 'press' }, true);
    return shown.program.scene().focus;
  };
  press('p');
  return keys.map(press);
}

it('shows the vehicle that was being driven', async () => {
  expect(await focusAfter('home', 'end', 'home')).toEqual(['left', 'right', 'left']);
});

it('stays on another panel that the viewer chose', async () => {
  expect(await focusAfter('tab', 'tab', 'end', 'home')).toEqual(['right', 'base', 'base', 'base']);
});
