import type { Control, Controls } from '../controls.js';
import type { Telemetry } from './schema.js';

export interface Ui {
  /** The extra that the keys act on. */
  readonly extra: number;
}

const NEEDS_EXTRAS: Pick<Control<Telemetry, Ui>, 'yields' | 'why'> = {
  yields: true,
  why: ({ extras }) => (extras.length > 0 ? undefined : { text: 'its profile has no extra commands' }),
};

const step = (id: string, key: string, by: number): Control<Telemetry, Ui> => ({
  ...NEEDS_EXTRAS,
  id: `${id}_extra`,
  keys: [key],
  label: 'extra',
  help: `${id} extra command`,
  idle: ({ extras }) => extras.length < 2,
  run: ({ extras }, ui) => ({ ui: { extra: (ui.extra + by + extras.length) % extras.length } }),
});

const turn = (id: 'on' | 'off', key: string): Control<Telemetry, Ui> => ({
  ...NEEDS_EXTRAS,
  id,
  keys: [key],
  label: id,
  help: `switch the extra ${id}`,
  moves: id === 'on',
  run: ({ extras }, ui) => ({ send: `${id} ${extras[ui.extra % extras.length]!.name}` }),
});

export const controls: Controls<Telemetry, Ui> = {
  initial: { extra: 0 },
  pages: {},
  panel: [step('next', 'j', 1), step('previous', 'k', -1), turn('on', 'u'), turn('off', 'n')],
};
