import { Box } from 'ink';
import type { ReactNode } from 'react';
import { MAX_SPEED } from '../../../src/devices/suspension/protocol.js';
import { figure } from '../../kit/format.js';
import { Gauge } from '../../kit/gauge.js';
import { Label } from '../../kit/label.js';

interface Props {
  readonly name: string;
  readonly speed: number;
  readonly width: number;
}

/** The speed that one side's wheels are commanded to. */
export function Side({ name, speed, width }: Props): ReactNode {
  return (
    <Box>
      <Box width={6} flexShrink={0}>
        <Label>{name}</Label>
      </Box>
      <Gauge signed moving share={speed / MAX_SPEED} width={Math.min(41, width - 16)} />
      <Label>
        {figure(speed, 5, 0, true)} {speed > 0 ? 'fwd' : speed < 0 ? 'back' : ''}
      </Label>
    </Box>
  );
}
