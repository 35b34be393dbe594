import { Text } from 'ink';
import type { ReactNode } from 'react';
import type { Ui } from '../../src/devices/kmc/controls.js';
import type { Telemetry } from '../../src/devices/kmc/schema.js';
import { figure } from '../widgets/format.js';
import { Line } from '../widgets/line.js';
import { Plot } from '../widgets/plot.js';
import { Watchdog } from '../widgets/watchdog.js';
import type { BodyProps, Panel } from './panel.js';

function Body({ telemetry, ui, history, width, focused }: BodyProps<Telemetry, Ui>): ReactNode {
  const { commandedMps, commandedCurvature, direct, speedMps, battery, motors, commandLeftMs } = telemetry;
  const wide = width >= 50;
  return (
    <>
      <Line>
        {direct
          ? `set     ${direct}`
          : `set     ${figure(commandedMps, 5, 2)} m/s  curve ${figure(commandedCurvature, 5, 2)} /m`}
      </Line>
      <Line>
        {`speed   ${figure(speedMps, 5, 2)} m/s  `}
        <Plot samples={history} width={Math.min(41, width - 19)} />
      </Line>
      <Line>
        {`battery ${figure(battery?.volts, 5, 1)} V    `}
        {battery?.staleS ? (
          <Text color="yellow">stale {battery.staleS} s</Text>
        ) : (
          focused && <Text dimColor>spin {ui.erpm} erpm</Text>
        )}
      </Line>
      <Line dimColor>{`motor     rpm     A    °C${wide ? '  angle' : ''}  error`}</Line>
      {motors.map(({ state }, side) => (
        <Line key={side} dimColor={Boolean(state?.staleS)}>
          {`${side === 0 ? 'left ' : 'right'}${focused && ui.motor === side ? '←' : ' '}`}
          {`${figure(state?.speedRpm, 7)}${figure(state?.currentA, 6, 1)}${figure(state?.temperatureC, 6, 1)}`}
          {wide && figure(state?.positionDeg, 7)}
          <Text color={state?.errorBits ? 'red' : undefined}>
            {` ${!state ? ' –' : state.staleS ? `stale ${state.staleS} s` : state.errorBits ? ` 0x${state.errorBits.toString(16)}` : ' none'}`}
          </Text>
        </Line>
      ))}
      {commandLeftMs > 0 ? (
        <Watchdog
          leftMs={Math.min(commandLeftMs, telemetry.commandTimeoutMs)}
          timeoutMs={telemetry.commandTimeoutMs}
          width={width}
        />
      ) : (
        <Line>watchdog idle, sending zero</Line>
      )}
    </>
  );
}

export const kmcPanel: Panel<Telemetry, Ui> = {
  id: 'kmc',
  rows: 7,
  plotted: 'measured speed',
  pages: {},
  Body,
  status: ({ rateHz }) => `${rateHz} Hz`,
  footnote: ({ otherReply }) => otherReply ?? 'set is commanded, the rest measured',
};
