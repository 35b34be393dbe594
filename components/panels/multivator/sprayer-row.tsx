import { memo, type ReactNode } from 'react';
import { FIRST_SPRAYER } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry } from '../../hooks.js';
import { seconds } from '../../kit/format.js';
import { Spans } from '../../kit/spans.js';
import { span } from '../../kit/tones.js';
import { markOf, type PartProps } from './parts.js';

export const SPRAYERS_A_ROW = 4;

interface Props extends PartProps {
  readonly first: number;
}

/** Four sprayers, and the next change that is due among them. */
export const SprayerRow = memo(function SprayerRow({ device, cursor, marked, first }: Props): ReactNode {
  const row = useTelemetry(device, ({ state }: Telemetry) =>
    state!.sprayers.slice(first, first + SPRAYERS_A_ROW),
  );
  const [next] = row.filter(({ until }) => until !== undefined).sort((a, b) => a.until! - b.until!);
  const due = next ? `${first + row.indexOf(next)} ${next.on ? 'off' : 'on'} in ${seconds(next.until!)}` : '';
  const cells = row.flatMap(({ on }, index) => {
    const [id, part] = [first + index, FIRST_SPRAYER + first + index];
    return [
      cursor === part ? span('›', 'strong') : span(' '),
      on ? span(`${id}●`, 'moving') : span(`${id}○`),
      span(markOf(marked, part)),
    ];
  });
  return <Spans spans={[span(' spray'), ...cells, span(due)]} />;
});
