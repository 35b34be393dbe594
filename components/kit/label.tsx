import { Text, type TextProps } from 'ink';
import { type ReactNode, use } from 'react';
import { Faded } from './faded.js';
import { type Tone, TONES } from './tones.js';

interface Props {
  readonly tone?: Tone | undefined;
  readonly wrap?: TextProps['wrap'];
  readonly children: ReactNode;
}

/** A `<Text>` in one of the palette's tones. It keeps to one row, and obeys `<Faded>`. */
export function Label({ tone = 'plain', wrap = 'truncate', children }: Props): ReactNode {
  return (
    <Text wrap={wrap} {...TONES[use(Faded) ? 'quiet' : tone]}>
      {children}
    </Text>
  );
}
