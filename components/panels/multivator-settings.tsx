import { Text } from 'ink';
import type { ReactNode } from 'react';
import { BLANK, SETTING_NAMES, SETTINGS } from '../../src/devices/multivator/board-settings.js';
import type { Ui } from '../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import { figure } from '../widgets/format.js';
import { Line } from '../widgets/line.js';
import type { BodyProps } from './panel.js';

/** The board's settings as last read, with the selected one's range. */
export function SettingsEditor({ telemetry: { settings }, ui }: BodyProps<Telemetry, Ui>): ReactNode {
  const selected = SETTINGS[SETTING_NAMES[ui.setting]!];
  return (
    <>
      {SETTING_NAMES.map((name, index) => (
        <Line key={name} bold={index === ui.setting}>
          {`${index === ui.setting ? '›' : ' '}${name.padEnd(20)}${figure(settings[name], 5)} ${SETTINGS[name].unit.padEnd(3)}`}
          <Text color="yellow">
            {settings[name] === BLANK ? 'blank' : settings[name] === null ? 'absent' : ''}
          </Text>
        </Line>
      ))}
      <Line> </Line>
      <Line dimColor>{` Range: ${selected.min} to ${selected.max} ${selected.unit}`}</Line>
    </>
  );
}
