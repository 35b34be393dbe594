import { messageOf } from '../base/errors.js';
import { firstKeysFile } from '../base/folders.js';
import { now, until } from '../base/time.js';
import type { Attachment, Ending } from '../client/attachment.js';
import { bindKeysFor } from '../config/key-table.js';
import type { Settings } from '../config/schema.js';
import { movesSideways } from '../devices/status.js';
import { kindOf } from '../devices/index.js';
import { Hand, type Judged } from '../safety/hand.js';
import { Bell } from './bell.js';
import { followClient } from './keys/follow-client.js';
import { IntentSender } from './keys/intent-sender.js';
import { KeyActions } from './keys/key-actions.js';
import { type Input, isPress } from './terminal/decoder.js';
import { FullScreen } from './terminal/full-screen.js';
import { Joystick } from './terminal/joystick.js';
import { BELL, PINGS, WHAT_ARE_YOU } from './terminal/modes.js';
import { isRelayed } from './terminal/relay.js';
import { FirstKeys } from './view/first-keys.js';
import { History } from './view/history.js';
import { liveScene } from './view/live-view.js';
import type { Mount } from './view/view.js';

const SUSPEND_TIMEOUT_MS = 2500;

/** Runs the console on an attached controller until the operator leaves. */
export async function runConsole(attachment: Attachment, settings: Settings, mount: Mount): Promise<Ending> {
  const { client } = attachment;
  const unknown = client.snapshot.devices.find((device) => !kindOf(device));
  if (unknown)
    throw new Error(
      `this roverdeck cannot show ${unknown.id}, a ${unknown.kind}; use the same release as the controller`,
    );
  const screen = new FullScreen(mount);
  screen.terminal.robot = client.snapshot.robot;
  // A controller of the first release answers no pings, so the link to it cannot be measured.
  const distant = !attachment.local && client.welcome.revision !== undefined;
  const pad = client.welcome.rig.some(movesSideways)
    ? settings.gamepad
    : { ...settings.gamepad, sideways_axis: -1 };
  const hand = new Hand(settings.drive, pad, distant);
  let leaving = false;
  const bell = new Bell(client, () => settings.screen.bell && !leaving && screen.terminal.write(BELL));
  const sender = new IntentSender(client, hand, {
    judged,
    forced(stop) {
      bell.forced(stop);
      screen.hurry();
    },
    pingTerminal: (tag) => screen.terminal.write(PINGS[tag]!),
  });
  const actions = new KeyActions(client, sender, bindKeysFor(client.snapshot.devices, settings.keys), screen);
  const firstKeys = new FirstKeys(firstKeysFile());
  const history = new History(
    (id) => client.welcome.rig.find((entry) => entry.id === id)?.settings,
    client.trails,
  );
  if (isRelayed() || (!attachment.local && !distant)) sender.take({ type: 'relayed' });

  function estop(cause: string): void {
    actions.estop(cause);
    bell.meant('estop');
    attachment.ensureEstop(cause);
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

  function noteOutage(): void {
    hand.outage = attachment.frozen || !client.open;
    bell.outage(hand.outage);
  }

  function input(event: Input, listening: boolean): void {
    if (isPress(event, 'space')) estop('Space pressed');
    if (event.type === 'paste') actions.complaints.say('pasted text is ignored');
    if (event.type === 'key') noteOutage();
    if (event.type !== 'mouse' && event.type !== 'kitty') sender.take(event, listening);
    else if (event.type === 'mouse' && listening) showing(() => actions.mouse(event));
  }

  const { path } = settings.gamepad;
  const gamepad =
    path === undefined ? undefined : new Joystick(path, (event) => sender.take(event, client.open));

  let mode = client.snapshot.mode;
  followClient(client, actions);
  client.on(
    'revoked',
    (_, why, by) =>
      client.inControl && bell.revoked(why, by !== undefined && by !== client.snapshot.holder?.name),
  );
  client.on('state', () => {
    noteOutage();
    bell.follow(client);
    history.add(client.snapshot, now());
    if (client.inControl) firstKeys.follow(client.snapshot);
    if (client.snapshot.mode === mode) return screen.news();
    mode = client.snapshot.mode;
    sender.take(undefined);
    screen.hurry();
  });

  let outcome: Ending | undefined;
  const running = screen.run({
    scene() {
      noteOutage();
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
      bell.meant('disarmed');
      sender.stop();
      if (final) outcome = await attachment.leave(cause);
      else await client.ask({ type: 'disarm', cause }, SUSPEND_TIMEOUT_MS);
      // An answer that came after the exit would land in the shell.
      await until(250 + (hand.roundTripMs ?? 0), () => !hand.awaitsAnswer);
      // Do not suspend while the controller is frozen: Space in this console is the way to stop it.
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
