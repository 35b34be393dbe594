import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/battlecreek/schema.js';
import { useTelemetry } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';
import { Motors } from './motors.js';

/** An input is 0 or 1, and an output L or H. They stand in fours. */
function digitalText({ digital, outputs, unknownLevels }: Telemetry): string {
  const level = (high: boolean, port: number): string =>
    unknownLevels?.includes(port) ? '?' : (outputs[port] ? 'LH' : '01')[Number(high)]!;
  return digital.map((high, port) => `${port > 0 && port % 4 === 0 ? ' ' : ''}${level(high, port)}`).join('');
}

/** Up to four values stand under the motors' columns. */
const inColumns = (values: readonly number[]): string =>
  values.map((value) => figure(value, values.length > 4 ? 4 : 6)).join(' ');

export function BattlecreekBody(props: PanelProps): ReactNode {
  const { servos, digital, analog, staleS } = useTelemetry(props.device, (telemetry: Telemetry) => ({
    servos: inColumns(telemetry.servos),
    digital: digitalText(telemetry),
    // Analog inputs change all the time, so only the focused panel shows them.
    analog: props.focused ? inColumns(telemetry.analog) : null,
    staleS: telemetry.staleS,
  }));
  return (
    <>
      <Motors {...props} />
      <Reading label="servo" labelWidth={7} value={servos || 'unknown'} staleS={staleS.servos} />
      <Reading label="digital" value={digital || 'unknown'} staleS={staleS.digital} />
      {analog !== null && <Reading label="analog" value={analog || 'unknown'} staleS={staleS.analog} />}
    </>
  );
}
