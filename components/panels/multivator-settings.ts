import { BLANK, SETTING_NAMES, SETTINGS } from '../../src/devices/multivator/board-settings.js';
import type { Ui } from '../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import type { SettingName } from '../../src/devices/multivator/types.js';
import { figure, wrap } from '../widgets/format.js';
import { around } from '../widgets/frame.js';
import { plain, quiet, strong, warning } from '../widgets/style.js';
import type { Drawing } from './panel.js';

const DESCRIPTIONS: Readonly<Record<SettingName, string>> = {
  Precision: 'How long each weed is tilled or sprayed.',
  KeepAliveTimeout: 'The silence after which the board e-stops by itself.',
  ResponseDelay: 'From a Process command until its weed is under the tools.',
  TillerAccuracy: 'How far from its target a tiller may come to rest.',
  TillerRaiseTime: 'What a tiller takes to rise all the way.',
  TillerLowerTime: 'What a tiller takes to come all the way down.',
  TillerLoweredHeight: 'Where Processing puts a tiller for a weed.',
  TillerRaisedHeight: 'Where Processing keeps a tiller between weeds.',
  HitchLoweredHeight: 'Where the hitch works along a row.',
  HitchRaisedHeight: 'Where the hitch is carried between rows.',
  HitchAccuracy: 'How far from its target the hitch may come to rest.',
};
const DESCRIPTION_ROWS = 3;

/** The board's settings as last read, with what the selected one means. */
export const settingsEditor = {
  draw({ telemetry: { settings }, ui, width, height }: Drawing<Telemetry, Ui>): string[] {
    const selected = SETTING_NAMES[ui.setting]!;
    const { min, max, unit } = SETTINGS[selected];
    const rows = SETTING_NAMES.map((name) => {
      const value = settings[name];
      const row = `${name === selected ? '›' : ' '}${name.padEnd(20)}${figure(value, 5)} ${SETTINGS[name].unit.padEnd(3)}`;
      return (
        (name === selected ? strong : plain)(row) +
        warning(value === BLANK ? 'blank' : value === null ? 'absent' : '')
      );
    });
    return [
      ...around(rows, ui.setting, Math.max(1, height - DESCRIPTION_ROWS)),
      ...wrap(DESCRIPTIONS[selected], width),
      quiet(`Range: ${min} to ${max} ${unit}`),
    ];
  },
};
