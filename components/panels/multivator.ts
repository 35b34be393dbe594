import { FIRST_SPRAYER, liftName, type Ui } from '../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import type { Lift } from '../../src/devices/multivator/types.js';
import { figure, runsOf, seconds } from '../widgets/format.js';
import { around } from '../widgets/frame.js';
import { gauge } from '../widgets/gauge.js';
import { moving, plain, quiet, strong } from '../widgets/style.js';
import { watchdog } from '../widgets/watchdog.js';
import { processPad } from './multivator-pad.js';
import { picture } from './multivator-picture.js';
import { settingsEditor } from './multivator-settings.js';
import type { Drawing, Panel } from './panel.js';

const READING = 'Reading the board…';

const arrow = ({ dh }: Lift): string => (dh > 0 ? '▲' : dh < 0 ? '▼' : '');
const brief = (lift: Lift): string => (lift.dh === 0 ? plain : moving)(`${lift.height}${arrow(lift)}`);

function body({ telemetry, ui, width, height, focused }: Drawing<Telemetry, Ui>): string[] {
  const { state, watchdogLeftMs, settings } = telemetry;
  if (!state) return [quiet(READING)];
  const cursor = (part: number): string => (focused && ui.part === part ? strong('›') : ' ');
  const mark = (part: number): string => (ui.marked & (1 << part) ? '*' : ' ');

  const lifts = [state.hitch, ...state.tillers].map((lift, part) => {
    const { dh, target, until } = lift;
    const bar = gauge(lift.height / 100, Math.min(30, width - 31), dh !== 0);
    const goal = `${target === 'STOP' ? target : `to ${target}`}${until === undefined ? '' : ` ${seconds(until)}`}`;
    return `${cursor(part)}${liftName(part).padEnd(8)}${mark(part)}${bar}${figure(lift.height, 4)}% ${dh === 0 ? `  ${goal}` : moving(`${arrow(lift)} ${goal}`)}`;
  });
  const sprayers = [0, 4].map((first) => {
    const row = state.sprayers.slice(first, first + 4);
    const next = row.filter(({ until }) => until !== undefined).sort((a, b) => a.until! - b.until!)[0];
    const cells = row.map(({ on }, index) => {
      const id = first + index;
      return `${cursor(FIRST_SPRAYER + id)}${on ? moving(`${id}●`) : `${id}○`}${mark(FIRST_SPRAYER + id)}`;
    });
    const due = next
      ? `${first + row.indexOf(next)} ${next.on ? 'off' : 'on'} in ${seconds(next.until!)}`
      : '';
    return ` spray${cells.join('')}${due}`;
  });
  const fed =
    watchdogLeftMs === null
      ? 'watchdog unknown'
      : watchdog(watchdogLeftMs, settings['KeepAliveTimeout'] ?? watchdogLeftMs);
  const cursorRow =
    ui.part < FIRST_SPRAYER ? ui.part : FIRST_SPRAYER + Math.floor((ui.part - FIRST_SPRAYER) / 4);
  return around([...lifts, ...sprayers, ` ${fed}`], cursorRow, height);
}

export const multivatorPanel: Panel<Telemetry, Ui> = {
  id: 'multivator',
  rows: 7,
  body,
  summary({ state }) {
    if (!state) return READING;
    const nozzles = state.sprayers.map(({ on }, id) => `${id === 4 ? ' ' : ''}${on ? moving('●') : '○'}`);
    return `hitch ${brief(state.hitch)}  tillers ${state.tillers.map(brief).join(' ')}  spray ${nozzles.join('')}`;
  },
  status: ({ state }) => state?.mode ?? 'connected',
  footnote: () => 'its e-stop latch cannot be read',
  picture,
  pages: { 'Process pad': processPad, Settings: settingsEditor },
  active({ state }) {
    if (!state) return [];
    const on = state.sprayers.flatMap((sprayer, id) => (sprayer.on ? [id] : []));
    const tillers = state.tillers.flatMap((lift, id) => (lift.dh === 0 ? [] : [`${id} ${arrow(lift)}`]));
    return [
      ...(on.length > 0 ? [`spray ${runsOf(on)}`] : []),
      ...(tillers.length > 0 ? [`tiller ${tillers.join(' ')}`] : []),
      ...(state.hitch.dh === 0 ? [] : [`hitch ${arrow(state.hitch)}`]),
    ];
  },
  staleS: ({ staleS }) => staleS,
};
