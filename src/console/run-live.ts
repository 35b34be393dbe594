import { messageOf } from '../base/errors.js';
import { expandHome } from '../base/folders.js';
import { now, until } from '../base/time.js';
import type { Attachment, Ending } from '../client/attachment.js';
import { bindKeys } from '../config/key-table.js';
import type { Settings } from '../config/schema.js';
import { Pilot } from './keys/intent-sender.js';
import { Operator } from './keys/key-actions.js';
import { type Input, isPress } from './terminal/decoder.js';
import { FullScreen } from './terminal/full-screen.js';
import { Gamepad } from './terminal/joystick.js';
import { PING } from './terminal/modes.js';
import { History } from './view/history.js';
import { liveScene } from './view/live-view.js';
import type { Mount } from './view/view.js';

const SUSPEND_TIMEOUT_MS = 2500;

/** Runs the console on an attached controller until the operator leaves. */
export async function runConsole(attachment: Attachment, settings: Settings, mount: Mount): Promise<Ending> {
  const { client } = attachment;
  const screen = new FullScreen(mount);
  const pilot = new Pilot(client, settings.drive, () => screen.terminal.write(PING));
  const operator = new Operator(client, pilot, bindKeys(settings.keys));
  const history = new History();

  let mode = client.snapshot.mode;

  function estop(cause: string): void {
    operator.estop(cause);
    attachment.ensureEstop();
    screen.hurry();
  }

  const { path } = settings.gamepad;
  const gamepad =
    path === undefined
      ? undefined
      : new Gamepad(expandHome(path), settings.gamepad, {
          estop: () => estop('gamepad button'),
          enabled: () => (operator.dialog || !pilot.fresh ? pilot.cancel() : pilot.padPressed()),
          changed: () => pilot.update(),
        });
  pilot.sticks = gamepad;

  client.on('frames', (frames) => operator.showFrames(frames));
  client.on('refusal', ({ text }) => operator.complain(text));
  client.on('state', () => {
    operator.follow();
    history.add(client.snapshot, now());

    if (client.snapshot.mode !== mode) screen.hurry();
    mode = client.snapshot.mode;
  });

  function handle(input: Input, trusted: boolean): void {
    if (isPress(input, 'space')) return estop('Space pressed');
    const before = [operator.dialog, operator.focus, operator.ui, operator.complaint];
    operator.handle(input, trusted && client.open && !attachment.frozen);
    if (
      [operator.dialog, operator.focus, operator.ui, operator.complaint].some(
        (value, index) => value !== before[index],
      )
    )
      screen.hurry();
  }

  let outcome: Ending | undefined;
  const running = screen.run({
    scene: () => liveScene({ attachment, operator, pilot, history, gamepad }),
    input: handle,
    listening: () => pilot.watch.status(now()) === 'live',
    resume: () => pilot.start(),
    async pause(cause, final) {
      pilot.stop();
      if (final) outcome = await attachment.leave(cause);
      else await client.ask({ type: 'disarm', cause }, SUSPEND_TIMEOUT_MS);
      // An answer that came after the exit would land in the screen.
      await until(250, () => !pilot.watch.awaitsAnswer || pilot.watch.roundTripMs === null);
      // A frozen controller has stopped nothing, and only this console can stop it.
      return !(client.inControl && attachment.frozen);
    },
  });
  await running.catch((error: unknown) => {
    const stops = outcome?.ok
      ? 'all was made safe'
      : `NOT all is known to be safe (${outcome?.report.join('; ') ?? 'no report'})`;
    throw new Error(`the console failed, and ${stops}: ${messageOf(error)}`, { cause: error });
  });
  return outcome!;
}
