import type { ReactNode } from 'react';
import type { Telemetry } from '../../src/devices/ros/schema.js';
import { poseText, readingText } from '../../src/devices/ros/wording.js';
import { figure } from '../widgets/format.js';
import { Line } from '../widgets/line.js';
import type { BodyProps, Panel } from './panel.js';

interface ReadingProps {
  readonly label: string;
  readonly text: string | null;
  readonly staleS: number | null | undefined;
}

function Reading({ label, text, staleS }: ReadingProps): ReactNode {
  return (
    <Line dimColor={text === null || Boolean(staleS)}>
      {`${label.padEnd(8)}${staleS ? `stale ${staleS} s: ` : ''}${text ?? 'not published'}`}
    </Line>
  );
}

const twist = (mps: number | null, radps: number | null): string =>
  `${figure(mps, 5, 2)} m/s  ${figure(radps, 5, 2)} rad/s`;

function Body({ telemetry }: BodyProps<Telemetry, null>): ReactNode {
  const { commandedMps, commandedRadps, odometry, battery, diagnostics } = telemetry;
  return (
    <>
      <Line>{`set     ${twist(commandedMps, commandedRadps)}`}</Line>
      <Reading
        label="odom"
        text={odometry && twist(odometry.mps, odometry.radps)}
        staleS={odometry?.staleS}
      />
      <Reading label="pose" text={odometry && poseText(odometry)} staleS={odometry?.staleS} />
      <Reading label="battery" text={readingText.battery(telemetry)} staleS={battery?.staleS} />
      <Reading label="health" text={readingText.diagnostics(telemetry)} staleS={diagnostics?.staleS} />
    </>
  );
}

export const rosPanel: Panel<Telemetry, null> = {
  id: 'ros',
  rows: 5,
  plotted: 'speed',
  pages: {},
  Body,
  status: ({ message, topic }) => `${message ?? ''} ${topic}`,
  footnote: () => "last defence: robot's own timeout",
};
