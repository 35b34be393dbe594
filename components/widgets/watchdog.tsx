import { memo, type ReactNode } from 'react';
import { seconds } from './format.js';
import { Gauge } from './gauge.js';
import { Line } from './line.js';

interface Props {
  readonly leftMs: number;
  readonly timeoutMs: number;
  readonly width: number;
}

/** How long until a watchdog fires. */
export const Watchdog = memo(function Watchdog({ leftMs, timeoutMs, width }: Props): ReactNode {
  const share = leftMs / Math.max(1, timeoutMs);
  const text = ` ${seconds(leftMs)} of ${Number((timeoutMs / 1000).toFixed(1))} s`;
  return (
    <Line>
      watchdog{' '}
      <Gauge
        share={share}
        width={Math.min(20, width - 9 - text.length)}
        color={share > 0.4 ? 'green' : 'red'}
      />
      {text}
    </Line>
  );
});
