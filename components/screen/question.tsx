import { Text } from 'ink';
import type { ReactNode } from 'react';
import { useView } from '../hooks.js';
import type { Size } from '../kit/size.js';
import { questionRows } from './message-text.js';

/** The open question, as a band across the screen. */
export function Question({ width, height }: Size): ReactNode {
  const rows = useView(questionRows);
  return rows.slice(0, height).map(({ sign, text }, index) => (
    <Text key={index} inverse wrap="truncate">
      {` ${sign} ${text}`.padEnd(width)}
    </Text>
  ));
}
