import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import type { View } from '../../src/console/view/view.js';
import { Frame } from '../widgets/frame.js';
import { Line } from '../widgets/line.js';

interface Props {
  readonly sections: View['help'];
  readonly width: number;
  readonly height: number;
}

export function Help({ sections, width, height }: Props): ReactNode {
  const sideBySide = width >= 80;
  return (
    <Frame
      title="Help"
      footnote={{ text: 'A software stop does not replace a hardware e-stop' }}
      width={width}
      height={height}
      focused
    >
      <Box flexDirection={sideBySide ? 'row' : 'column'} columnGap={1}>
        {sections.map(({ title, hints }) => {
          const keyWidth = Math.min(8, Math.max(...hints.map(({ keys }) => keys.length)));
          return (
            <Box
              key={title}
              flexDirection="column"
              flexShrink={sideBySide ? 1 : 0}
              flexBasis={sideBySide ? '50%' : undefined}
            >
              <Line underline>{title}</Line>
              {hints.map(({ keys, text }) => (
                <Line key={keys}>
                  <Text bold color="cyan">
                    {keys.padEnd(keyWidth)}
                  </Text>{' '}
                  {text}
                </Line>
              ))}
            </Box>
          );
        })}
      </Box>
    </Frame>
  );
}
