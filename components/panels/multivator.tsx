import { Text } from 'ink';
import type { ReactNode } from 'react';
import { FIRST_SPRAYER, type Ui } from '../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import { figure, seconds } from '../widgets/format.js';
import { Gauge } from '../widgets/gauge.js';
import { Line } from '../widgets/line.js';
import { Watchdog } from '../widgets/watchdog.js';
import { ProcessPad } from './multivator-pad.js';
import { SettingsEditor } from './multivator-settings.js';
import type { BodyProps, Panel } from './panel.js';

function Body({ telemetry, ui, width, focused }: BodyProps<Telemetry, Ui>): ReactNode {
  const { state, watchdogLeftMs, settings } = telemetry;
  if (!state) return <Line dimColor>Reading the board…</Line>;
  const cursor = (part: number): string => (focused && ui.part === part ? '›' : ' ');
  const mark = (part: number): string => (ui.marked & (1 << part) ? '*' : ' ');

  const sprayers = (name: string, first: number): ReactNode => {
    const row = state.sprayers.slice(first, first + 4);
    const next = row.filter(({ until }) => until !== undefined).sort((a, b) => a.until! - b.until!)[0];
    return (
      <Line>
        {name}
        {row.map(({ on }, index) => (
          <Text key={index} color={on ? 'green' : undefined}>
            {`${cursor(FIRST_SPRAYER + first + index)}${on ? '●' : '○'}${mark(FIRST_SPRAYER + first + index)}`}
          </Text>
        ))}
        {next && ` ${first + row.indexOf(next)} ${next.on ? 'off' : 'on'} in ${seconds(next.until!)}`}
      </Line>
    );
  };

  return (
    <>
      {[state.hitch, ...state.tillers].map(({ height, dh, target, until }, part) => (
        <Line key={part}>
          {`${part === 0 ? 'hitch   ' : `tiller ${part - 1}`}${mark(part)}${cursor(part)}`}
          <Gauge share={height / 100} width={Math.min(30, width - 30)} />
          {`${figure(height, 4)} ${dh > 0 ? '▲' : dh < 0 ? '▼' : ' '} ${target === 'STOP' ? target : `to ${target}`}`}
          {until !== undefined && ` ${seconds(until)}`}
        </Line>
      ))}
      {sprayers('spray 0-3', 0)}
      {sprayers('spray 4-7', 4)}
      {watchdogLeftMs === null ? (
        <Line>watchdog unknown</Line>
      ) : (
        <Watchdog
          leftMs={watchdogLeftMs}
          timeoutMs={settings['KeepAliveTimeout'] ?? watchdogLeftMs}
          width={width}
        />
      )}
    </>
  );
}

export const multivatorPanel: Panel<Telemetry, Ui> = {
  id: 'multivator',
  rows: 7,
  plotted: 'hitch height',
  pages: { 'Process pad': ProcessPad, Settings: SettingsEditor },
  Body,
  status: ({ state, roundTripMs }) => `${state?.mode ?? 'connected'} ${Math.max(1, roundTripMs)} ms`,
  footnote: () => 'its e-stop latch cannot be read',
  staleS: ({ staleS }) => staleS,
};
