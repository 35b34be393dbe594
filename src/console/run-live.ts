import { messageOf } from '../base/errors.js';
import { firstKeysFile } from '../base/folders.js';
import { until } from '../base/time.js';
import type { Attachment, Ending } from '../client/attachment.js';
import type { Settings } from '../config/schema.js';
import type { Judged } from '../safety/hand.js';
import { checkReports } from './keys/check-keys.js';
import { Session } from './session.js';
import { type Input, isPress } from './terminal/decoder.js';
import { FullScreen } from './terminal/full-screen.js';
import { Joystick } from './terminal/joystick.js';
import { BELL, WHAT_ARE_YOU } from './terminal/modes.js';
import { isRelayed } from './terminal/relay.js';
import { FirstKeys } from './view/first-keys.js';
import { liveScene } from './view/live-view.js';
import type { Mount } from './view/view.js';

/** Runs the console on an attached controller until the operator leaves. */
export async function runConsole(attachment: Attachment, settings: Settings, mount: Mount): Promise<Ending> {
  const { client } = attachment;
  const screen = new FullScreen(mount);
  screen.terminal.robot = client.snapshot.robot;
  let leaving = false;
  const ring = (): unknown => settings.screen.bell && !leaving && screen.terminal.write(BELL);
  const session = new Session(attachment, { settings, screen, judged, ring });
  const { hand, sender, actions, history } = session;
  const firstKeys = new FirstKeys(firstKeysFile());
  if (isRelayed()) sender.take({ type: 'relayed' });

  function estop(cause: string): void {
    session.estop(cause);
    firstKeys.use('estop');
    screen.hurry();
  }

  /** Draws at once if `act` changes what is shown. A held key mostly changes nothing. */
  function showing(act: () => void): void {
    const shown = (): unknown[] => [...Object.values(actions.workspace.shown), actions.complaints.text];
    const before = shown();
    act();
    if (shown().some((value, index) => value !== before[index])) screen.hurry();
  }

  function judged(event: Judged): void {
    if (event.type === 'pad-estop') return estop('gamepad button');
    showing(() => (event.type === 'key' ? actions.handle(event) : actions.enablePad(event)));
  }

  function input(event: Input, listening: boolean): void {
    if (isPress(event, 'space')) estop('Space pressed');
    if (event.type === 'paste') actions.complaints.say('pasted text is ignored');
    if (event.type === 'key') session.noteOutage();
    if (event.type !== 'mouse' && event.type !== 'kitty') sender.take(event, listening);
    else if (event.type === 'mouse' && listening) showing(() => actions.mouse(event));
  }

  const { path } = settings.gamepad;
  const gamepad =
    path === undefined ? undefined : new Joystick(path, (event) => sender.take(event, client.open));

  client.on('state', () => {
    if (client.inControl) firstKeys.follow(client.snapshot);
    if (session.follow()) screen.hurry();
    else screen.news();
  });

  let outcome: Ending | undefined;
  const running = screen.run({
    scene() {
      session.noteOutage();
      session.showCamera(true);
      return liveScene({ attachment, operator: actions, sender, history, firstKeys, gamepad });
    },
    input,
    listening: () => hand.link !== 'gone',
    resume() {
      leaving = false;
      screen.terminal.write(WHAT_ARE_YOU);
      sender.start();
    },
    async pause(cause, final) {
      leaving = true;
      session.stop();
      if (final) outcome = await attachment.leave(cause);
      const safe = final || (await session.suspend(cause));
      // An answer that came after the exit would land in the shell.
      await until(250 + (hand.roundTripMs ?? 0), () => !hand.awaitsAnswer);
      return safe;
    },
  });
  await running.catch((error: unknown) => {
    const stops = outcome?.ok
      ? 'all was made safe'
      : `NOT all is known to be safe (${outcome?.report.join('; ') ?? 'no report'})`;
    throw new Error(`the console failed, and ${stops}: ${messageOf(error)}`, { cause: error });
  });
  return { ...outcome!, report: [...checkReports(actions), ...outcome!.report] };
}
