import type { ReactNode } from 'react';
import { FIRST_SPRAYER, type Ui } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import { around } from '../../kit/size.js';
import { span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';
import { watchdogText } from '../watchdog.js';
import { LiftRow } from './lift-row.js';
import { SPRAYERS_A_ROW, SprayerRow } from './sprayer-row.js';

export const READING = 'Reading the board…';

export function MultivatorBody({ device, focused, width, height }: PanelProps): ReactNode {
  const { part, marked } = useUi<Ui>(device);
  const known = useTelemetry(device, ({ state }: Telemetry) => state !== null);
  const watchdog = useTelemetry(device, ({ watchdogLeftMs: leftMs, settings }: Telemetry) =>
    leftMs === null
      ? span('its timeout is unknown')
      : watchdogText(leftMs, settings['KeepAliveTimeout'] ?? leftMs),
  );
  if (!known) return <Label tone="quiet">{READING}</Label>;
  const shared = { device, cursor: focused ? part : null, marked };
  const rows = [
    ...[0, 1, 2, 3].map((lift) => <LiftRow key={`lift ${lift}`} {...shared} part={lift} width={width} />),
    ...[0, SPRAYERS_A_ROW].map((first) => <SprayerRow key={`spray ${first}`} {...shared} first={first} />),
    <Label key="watchdog">
      {' '}
      <Label tone={watchdog.tone}>{watchdog.text}</Label>
    </Label>,
  ];
  const sprayerRow = FIRST_SPRAYER + Math.floor((part - FIRST_SPRAYER) / SPRAYERS_A_ROW);
  return around(rows, part < FIRST_SPRAYER ? part : sprayerRow, height);
}
