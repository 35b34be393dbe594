import type { TextProps } from 'ink';
import type { ReactNode } from 'react';
import { wrap } from './format.js';
import { Line } from './line.js';

export function Paragraph({
  text,
  width,
  ...style
}: TextProps & { readonly text: string; readonly width: number }): ReactNode {
  return wrap(text, width).map((row, index) => (
    <Line key={index} {...style}>
      {row}
    </Line>
  ));
}
