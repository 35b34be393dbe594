import type { Ui } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import type { Lift } from '../../../src/devices/multivator/types.js';
import { runsOf } from '../../kit/format.js';
import { span, type Span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { MultivatorBody, READING } from './body.js';
import { arrow } from './parts.js';
import { MultivatorPicture } from './picture.js';
import { ProcessPad } from './process-pad.js';
import { SettingsPage } from './settings-page.js';
import { MultivatorWork } from './work.js';

const brief = (lift: Lift): Span[] => [
  span(' '),
  span(`${lift.height}${arrow(lift)}`, lift.dh === 0 ? undefined : 'moving'),
];

export const multivatorPanel: Panel<Telemetry, Ui> = {
  kind: 'multivator',
  rows: 7,
  Body: MultivatorBody,
  Detail: MultivatorWork,
  summary({ state }) {
    if (!state) return [span(READING)];
    const nozzles = state.sprayers.map(({ on }) => (on ? span('●', 'moving') : span('○')));
    return [
      ...[span('spray '), ...nozzles.slice(0, 4), span(' '), ...nozzles.slice(4)],
      ...[span('  hitch'), ...brief(state.hitch)],
      ...[span('  tillers'), ...state.tillers.flatMap(brief)],
    ];
  },
  status: ({ state }) => state?.mode ?? 'connected',
  footnote: () => 'its e-stop latch cannot be read',
  legend: {
    Unset: 'no mode since it was powered',
    Diagnostics: 'the mode for moving parts by hand',
    Processing: 'the mode for weeding',
    Process: 'a message that says which plants are in which lane',
    '80%': 'a height; 100% is fully up',
    'to 10 2 s': 'its target height, and the time until that changes',
    '*': 'marked, so that keys act on it too',
  },
  picture: { title: 'from behind, as reported', Picture: MultivatorPicture },
  pages: { 'Process pad': ProcessPad, Settings: SettingsPage },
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
