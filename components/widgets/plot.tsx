import { Text } from 'ink';
import type { ReactNode } from 'react';
import { clamp, indexes } from '../../src/base/range.js';

const BLOCKS = ' ▁▂▃▄▅▆▇█';

interface Props {
  /** Oldest first, each -1 to 1; the size is drawn. NaN leaves a gap. */
  readonly samples: readonly number[];
  readonly width: number;
  readonly height?: number;
}

/** A history plot with the present at the right. One row high, it is a sparkline. */
export function Plot({ samples, width, height = 1 }: Props): ReactNode {
  const shown = width > 0 ? samples.slice(-width) : [];
  const eighths = shown.map((sample) =>
    Number.isNaN(sample) ? 0 : Math.max(1, Math.ceil(Math.abs(sample) * height * 8)),
  );
  const rows = indexes(height).map((row) =>
    eighths
      .map((level) => BLOCKS[clamp(level - 8 * (height - 1 - row), 0, 8)])
      .join('')
      .padStart(width),
  );
  return <Text color="cyan">{rows.join('\n')}</Text>;
}
