import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { clamp } from '../../src/base/range.js';
import { useView } from '../hooks.js';
import { Frame } from '../kit/frame.js';
import { inside, type Size } from '../kit/size.js';
import { Spans } from '../kit/spans.js';
import { span } from '../kit/tones.js';
import { helpColumns, rowsIn } from './help-text.js';

const WARNING = [span('A software stop does not replace a hardware e-stop', 'quiet')];

/** Every key that works here, and what the words and marks mean. It scrolls where the screen cannot hold it. */
export const Help = memo(function Help(size: Size): ReactNode {
  const down = useView(({ dialog }) => (dialog?.type === 'help' ? dialog.down : 0));
  const room = inside(size);
  const text = useView((view) => helpColumns(view, room));
  const hidden = Math.max(0, rowsIn(text) - room.height);
  const skipped = clamp(down, 0, hidden);
  const status = skipped < hidden ? [span(` ▼ ${hidden - skipped} more: j/k scroll `, 'inverse')] : [];
  return (
    <Frame {...size} title="Help: keys, then the legend" status={status} footnote={WARNING} focused>
      <Box>
        {text.columns.map((rows, column) => (
          <Box key={column} width={text.width} flexDirection="column">
            {rows.slice(skipped, skipped + room.height).map((spans, row) => (
              <Spans key={row} spans={spans} />
            ))}
          </Box>
        ))}
      </Box>
    </Frame>
  );
});
