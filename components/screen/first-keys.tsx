import { Box, Text } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import { KeyHints } from './key-hints.js';

const TITLE = ' New here? ';

/** The keys that a newcomer has not used yet. */
export const FirstKeys = memo(function FirstKeys({ width }: { readonly width: number }): ReactNode {
  const hints = useView(({ firstKeys }) => firstKeys);
  return (
    <Box>
      <Box flexShrink={0}>
        <Text inverse>{TITLE}</Text>
      </Box>
      <KeyHints hints={hints} kept={0} width={width - TITLE.length} />
    </Box>
  );
});
