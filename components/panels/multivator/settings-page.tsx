import { Box } from 'ink';
import type { ReactNode } from 'react';
import { BLANK, SETTING_NAMES, SETTINGS } from '../../../src/devices/multivator/board-settings.js';
import type { Ui } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import type { SettingName } from '../../../src/devices/multivator/types.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { Label } from '../../kit/label.js';
import { around } from '../../kit/size.js';
import { type Column, Table } from '../../kit/table.js';
import { span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';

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
const COLUMNS: readonly Column[] = [
  { width: 20, align: 'left' },
  { width: 5 },
  { width: 2, align: 'left' },
  { width: 6, align: 'left' },
];

/** The board's settings as last read, with what the selected one means. */
export function SettingsPage({ device, height }: PanelProps): ReactNode {
  const { setting } = useUi<Ui>(device);
  const settings = useTelemetry(device, ({ settings }: Telemetry) => settings);
  const selected = SETTING_NAMES[setting]!;
  const { min, max, unit } = SETTINGS[selected];
  const rows = SETTING_NAMES.map((name) => {
    const value = settings[name];
    const cells = [`${name === selected ? '›' : ' '}${name}`, figure(value, 5), SETTINGS[name].unit];
    return [
      ...cells.map((text) => span(text, name === selected ? 'strong' : 'plain')),
      span(value === BLANK ? 'blank' : value === null ? 'absent' : '', 'warning'),
    ];
  });
  return (
    <>
      <Table columns={COLUMNS} rows={around(rows, setting, Math.max(1, height - DESCRIPTION_ROWS))} />
      <Label wrap="wrap">{DESCRIPTIONS[selected]}</Label>
      <Box justifyContent="space-between">
        <Label tone="quiet">
          Range: {min} to {max} {unit}
        </Label>
        <Label tone="quiet">
          {setting + 1} of {SETTING_NAMES.length}
        </Label>
      </Box>
    </>
  );
}
