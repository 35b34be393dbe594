import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { liftName } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry } from '../../hooks.js';
import { figure, seconds } from '../../kit/format.js';
import { Gauge } from '../../kit/gauge.js';
import { Label } from '../../kit/label.js';
import { arrow, markOf, type PartProps } from './parts.js';

interface Props extends PartProps {
  readonly part: number;
  readonly width: number;
}

/** The hitch or a tiller: its height, and where it is going. */
export const LiftRow = memo(function LiftRow({ device, cursor, marked, part, width }: Props): ReactNode {
  const lift = useTelemetry(device, ({ state }: Telemetry) =>
    part === 0 ? state!.hitch : state!.tillers[part - 1]!,
  );
  const { height, dh, target, until } = lift;
  const goal = `${target === 'STOP' ? target : `to ${target}`}${until === undefined ? '' : ` ${seconds(until)}`}`;
  return (
    <Box>
      <Box flexShrink={0}>
        <Label>
          <Label tone="strong">{cursor === part ? '›' : ' '}</Label>
          {liftName(part).padEnd(8) + markOf(marked, part)}
          <Gauge share={height / 100} width={Math.min(30, width - 31)} moving={dh !== 0} />
        </Label>
      </Box>
      <Label>
        {`${figure(height, 4)}% `}
        <Label tone={dh === 0 ? 'plain' : 'moving'}>{`${arrow(lift) || ' '} ${goal}`}</Label>
      </Label>
    </Box>
  );
});
