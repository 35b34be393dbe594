import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import { Label } from '../kit/label.js';
import { TONES } from '../kit/tones.js';
import { type BarPart, barRows, barTone } from './bar-text.js';

/** The top of the screen, in the state's colour from edge to edge. No dialog covers it. */
export const StateBar = memo(function StateBar({ height }: { readonly height: number }): ReactNode {
  const tone = useView(barTone);
  const rows = useView(barRows);
  const side = (parts: readonly BarPart[]): ReactNode => (
    <Label tone={tone}>
      {parts.map((part, index) => (
        <Label key={index} tone={part.tone ?? tone}>{` ${part.text} `}</Label>
      ))}
    </Label>
  );
  return (
    <Box height={height} flexDirection="column" backgroundColor={TONES[tone].backgroundColor}>
      {rows.slice(0, height).map(({ left, right }, index) => (
        <Box key={index} height={1} justifyContent="space-between">
          {side(left)}
          {side(right)}
        </Box>
      ))}
    </Box>
  );
});
