import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { figure } from './format.js';
import { Label } from './label.js';
import type { Tone } from './tones.js';

interface Props {
  readonly label: string;
  /** Lines up the values of readings that stand under each other. */
  readonly labelWidth?: number;
  /** A value that is not known is shown as a dash. */
  readonly value: number | string | null | undefined;
  readonly unit?: string;
  /** For a number: the width that it is aligned in, its decimal places, and whether it shows a plus. */
  readonly digits?: number;
  readonly places?: number;
  readonly signed?: boolean;
  readonly tone?: Tone | undefined;
  /** The age of a value that is out of date. */
  readonly staleS?: number | null | undefined;
}

/** A named value, such as "battery 12.4 V". An old one is dimmed, and its age is never cut. */
export const Reading = memo(function Reading(props: Props): ReactNode {
  const {
    label,
    labelWidth = label.length + 1,
    value,
    unit,
    digits = 5,
    places,
    signed,
    tone,
    staleS,
  } = props;
  const text = typeof value === 'string' ? value : figure(value, digits, places, signed);
  return (
    <Box columnGap={1}>
      <Label>
        {label.padEnd(labelWidth)}
        <Label tone={staleS ? 'quiet' : tone}>{unit ? `${text} ${unit}` : text}</Label>
      </Label>
      {!!staleS && (
        <Box flexShrink={0}>
          <Label tone="warning">stale {staleS} s</Label>
        </Box>
      )}
    </Box>
  );
});
