import type { ReactNode } from 'react';
import { WATCHDOG_MS } from '../../../src/devices/suspension/protocol.js';
import type { Telemetry } from '../../../src/devices/suspension/schema.js';
import { useTelemetry } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import type { PanelProps } from '../panel.js';
import { watchdogText } from '../watchdog.js';
import { Side } from './side.js';

export function SuspensionBody({ device, width }: PanelProps): ReactNode {
  const { left, right, watchdog } = useTelemetry(device, (telemetry: Telemetry) => ({
    left: telemetry.commandedLeft,
    right: telemetry.commandedRight,
    watchdog: watchdogText(telemetry.watchdogLeftMs, WATCHDOG_MS),
  }));
  return (
    <>
      <Side name="left" speed={left} width={width} />
      <Side name="right" speed={right} width={width} />
      <Label tone={watchdog.tone}>{watchdog.text}</Label>
    </>
  );
}
