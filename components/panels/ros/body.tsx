import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/ros/schema.js';
import { poseText, readingText } from '../../../src/devices/ros/wording.js';
import { useTelemetry } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';

const LABEL_WIDTH = 8;

/** In a narrow panel, the degree sign is enough to name the heading. */
function fitted(pose: string, width: number): string {
  return LABEL_WIDTH + pose.length > width ? pose.replace('heading ', '') : pose;
}

/** Only a holonomic base has a sideways speed. */
function twist(mps: number | null, radps: number | null, sidewaysMps?: number | null): string {
  const sideways = sidewaysMps === undefined ? '' : `  ${figure(sidewaysMps, 5, 2)} left`;
  return `${figure(mps, 5, 2)} m/s  ${figure(radps, 5, 2)} rad/s${sideways}`;
}

export function commandedText({ commandedMps, commandedRadps, sideways, steering }: Telemetry): string {
  if (!steering) return twist(commandedMps, commandedRadps, sideways?.commandedMps);
  return `${figure(commandedMps, 5, 2)} m/s  ${figure(steering.commandedRad, 5, 2)} rad steering`;
}

/** What is wrong comes before the counts, since a narrow panel cuts the end. */
function healthText(telemetry: Telemetry): string | null {
  if (!telemetry.diagnostics?.worst) return readingText.diagnostics(telemetry);
  const { ok, notOk, worst } = telemetry.diagnostics;
  return `${worst.level.toUpperCase()} ${worst.name}: ${worst.message} (${ok} ok, ${notOk} not)`;
}

export function RosBody({ device, width }: PanelProps): ReactNode {
  const readings = useTelemetry(device, (telemetry: Telemetry) => {
    const { odometry, battery, diagnostics, sideways } = telemetry;
    return [
      { label: 'set', text: commandedText(telemetry) },
      {
        label: 'odom',
        text: odometry && twist(odometry.mps, odometry.radps, sideways?.measuredMps),
        staleS: odometry?.staleS,
      },
      { label: 'pose', text: odometry && fitted(poseText(odometry), width), staleS: odometry?.staleS },
      { label: 'battery', text: readingText.battery(telemetry), staleS: battery?.staleS },
      { label: 'health', text: healthText(telemetry), staleS: diagnostics?.staleS },
    ];
  });
  return readings.map(({ label, text, staleS }) => (
    <Reading
      key={label}
      label={label}
      labelWidth={LABEL_WIDTH}
      value={text ?? 'not published'}
      tone={text === null ? 'quiet' : 'plain'}
      staleS={staleS}
    />
  ));
}
