import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Ui } from '../../../src/devices/board/controls.js';
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import type { PanelProps } from '../panel.js';
import { GAP } from './rows.js';

/** Each extra as it was commanded, with a cursor on the one that the keys act on. */
export function Extras({ device, focused }: PanelProps): ReactNode {
  const { extra } = useUi<Ui>(device);
  const extras = useTelemetry(device, (telemetry: Telemetry) => telemetry.extras);
  return (
    <Box flexWrap="wrap" columnGap={GAP} flexShrink={0}>
      {extras.map(({ name, on }, index) => (
        <Label key={name} tone={on ? 'moving' : 'plain'}>
          {focused && index === extra ? '›' : ' '}
          {name} {on ? 'ON ' : 'off'}
        </Label>
      ))}
    </Box>
  );
}
