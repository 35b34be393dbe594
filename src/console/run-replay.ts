import { UsageError } from '../base/errors.js';
import { clamp } from '../base/range.js';
import { now } from '../base/time.js';
import type { DeviceSettings } from '../devices/device.js';
import { digitOf } from '../devices/index.js';
import { Player } from '../recording/player.js';
import type { Recording } from '../recording/reader.js';
import { stopsOf } from '../recording/stops.js';
import { HELP_SCROLL } from './keys/dialogs.js';
import { ROWS_A_PAGE, rowsOf, Workspace } from './keys/workspace.js';
import type { Input, Mouse } from './terminal/decoder.js';
import { FullScreen } from './terminal/full-screen.js';
import { explained, merged } from './view/hints.js';
import { History } from './view/history.js';
import { stateNotices } from './view/notices.js';
import type { Mount, Notice, Scene } from './view/view.js';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32];
/** A jump lands this far past a mark, short of the next, so that the state which it caused is showing. */
const PAST_MARK_MS = 150;

export const REPLAY_KEYS = [
  { name: 'pause', keys: ['p', 'enter'], label: 'pause', help: 'pause or play' },
  { name: 'back', keys: ['left', 'a'], label: 'seek', help: 'back 5 s' },
  { name: 'on', keys: ['right', 'd'], label: 'seek', help: 'on 5 s' },
  { name: 'far_back', keys: ['down', 's'], help: 'back a minute' },
  { name: 'far_on', keys: ['up', 'w'], help: 'on a minute' },
  { name: 'start', keys: ['home', '0'], help: 'to the start' },
  { name: 'end', keys: ['end', '9'], help: 'to the end' },
  { name: 'faster', keys: ['+', '='], label: 'speed', help: 'faster' },
  { name: 'slower', keys: ['-'], label: 'speed', help: 'slower' },
  { name: 'next', keys: ['n'], label: 'stop or marker', help: 'next stop or marker' },
  { name: 'previous', keys: ['b'], label: 'stop or marker', help: 'previous stop or marker' },
  { name: 'panel', keys: ['tab'], help: 'focus the next panel; a number picks one' },
  { name: 'log_older', keys: ['pageup'], help: 'scroll the log' },
  { name: 'log_newer', keys: ['pagedown'], help: 'scroll the log' },
  { name: 'help', keys: ['?'], label: 'help', help: 'this help' },
  { name: 'quit', keys: ['q'], label: 'quit', help: 'quit' },
] as const;

/** Shows a recording in the console's panels. It opens no device and no socket. */
export async function runReplay(recording: Recording, mount: Mount): Promise<void> {
  const settingsOf = (id: string): DeviceSettings => recording.device(id).settings;
  let history = new History(settingsOf);
  const player = new Player(recording, (snapshot, timeMs) =>
    snapshot ? history.add(snapshot, timeMs) : (history = new History(settingsOf)),
  );
  if (!player.snapshot?.devices.length)
    throw new UsageError(`${recording.path}: it ends before its first state; try "roverdeck export"`);
  const screen = new FullScreen(mount);
  const { startMs, endMs } = recording;
  const markers = recording.marks.filter(({ topic }) => topic === '/markers');
  const marks = [
    ...stopsOf(recording),
    ...markers.map(({ timeMs }) => ({ timeMs, kind: 'marker' as const })),
  ].sort((a, b) => a.timeMs - b.timeMs);
  const { devices } = player.snapshot;
  const ids = devices.map(({ id }) => id);
  const workspace = new Workspace(devices, ids[0]!, player, screen);
  let speed = SPEEDS.indexOf(1);
  let paused = false;
  let remark: string | undefined;
  let playedAt = now();
  /** The focus goes with the driven vehicle, unless the viewer has put it elsewhere. */
  let followed = workspace.focus;

  const landings = marks.map(({ timeMs }, index) =>
    Math.min(timeMs + PAST_MARK_MS, (marks[index + 1]?.timeMs ?? Infinity) - 0.01, endMs),
  );

  function jump(timeMs: number | undefined): void {
    if (timeMs === undefined) return void (remark = 'There is no stop or marker that way.');
    player.seek(timeMs);
    const mark = marks[landings.indexOf(timeMs)];
    if (mark?.kind === 'forced') remark = `Forced stop: ${mark.cause}`;
    paused = true;
  }

  const actions: Record<(typeof REPLAY_KEYS)[number]['name'], () => unknown> = {
    pause() {
      paused = !paused;
      if (!paused && player.positionMs >= endMs) player.seek(startMs);
    },
    back: () => player.seek(player.positionMs - 5000),
    on: () => player.advance(player.positionMs + 5000),
    far_back: () => player.seek(player.positionMs - 60_000),
    far_on: () => player.seek(player.positionMs + 60_000),
    start: () => player.seek(startMs),
    end: () => player.seek(endMs),
    faster: () => (speed = clamp(speed + 1, 0, SPEEDS.length - 1)),
    slower: () => (speed = clamp(speed - 1, 0, SPEEDS.length - 1)),
    next: () => jump(landings.find((timeMs) => timeMs > player.positionMs)),
    previous: () => jump(landings.findLast((timeMs) => timeMs < player.positionMs)),
    panel: () => (workspace.focus = ids[(ids.indexOf(workspace.focus) + 1) % ids.length]!),
    log_older: () => workspace.scroll(-ROWS_A_PAGE),
    log_newer: () => workspace.scroll(ROWS_A_PAGE),
    quit: () => screen.quit('quit'),
    help: () => (workspace.dialog = workspace.dialog ? null : { type: 'help', down: 0 }),
  };

  function point(mouse: Mouse): void {
    if (mouse.action !== 'click') workspace.scroll(rowsOf(mouse));
    else workspace.focus = screen.at(mouse.column, mouse.row).device ?? workspace.focus;
    screen.hurry();
  }

  function input(event: Input, listening: boolean): void {
    if (listening && event.type === 'mouse') return point(event);
    if (event.type !== 'key' || event.phase === 'release' || !listening) return;
    remark = undefined;
    const action = REPLAY_KEYS.find(({ keys }) => keys.some((key) => key === event.name));
    if (workspace.dialog && event.name in HELP_SCROLL) workspace.scroll(HELP_SCROLL[event.name]!);
    else if (action) actions[action.name]();
    if (event.name === 'esc') workspace.dialog = null;
    workspace.focus = ids.find((id) => digitOf(id, devices) === event.name) ?? workspace.focus;
    // Space never toggles, even here: a reflex must not be mistaken for having stopped a machine.
    if (event.name === 'space')
      [paused, remark] = [true, 'Paused. This is a replay: Space stops no machine. Press p to play.'];
    screen.hurry();
  }

  function scene(): Scene {
    const elapsedMs = Math.min(1000, now() - playedAt);
    playedAt = now();
    if (!paused) player.advance(player.positionMs + elapsedMs * SPEEDS[speed]!);
    paused ||= player.positionMs >= endMs;
    const snapshot = player.snapshot!;
    const driven = ids.find((id) => id === snapshot.driven) ?? followed;
    if (workspace.focus === followed) workspace.focus = driven;
    followed = driven;
    const remarks = [
      ...(remark ? [remark] : []),
      ...recording.problems.map((problem) => `The recording is ${problem}`),
    ];
    return {
      snapshot,
      outage: player.gapMs > 0 ? { label: 'GAP', ageS: Math.round(player.gapMs / 1000) } : null,
      ...workspace.shown,
      history: history.pasts,
      scans: player.scans,
      notices: [
        ...remarks.map((text): Notice => ({ level: 'warn', text })),
        ...stateNotices(snapshot, workspace.focus),
      ],
      log: player.log,
      offInS: null,
      driver: { type: 'nobody' },
      input: '',
      observing: false,
      hints: { panel: [], main: merged(REPLAY_KEYS) },
      firstKeys: [],
      help: [{ title: 'Replay', hints: explained(REPLAY_KEYS) }],
      timeline: { startMs, endMs, positionMs: player.positionMs, speed: SPEEDS[speed]!, paused, marks },
    };
  }

  await screen.run({
    scene,
    input,
    listening: () => true,
    resume: () => (playedAt = now()),
    pause: () => Promise.resolve(true),
  });
}
