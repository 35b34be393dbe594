import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { SAMPLE_EVERY_MS } from '../../src/console/view/history.js';
import { Canvas } from './canvas.js';
import { Label } from './label.js';
import { AXIS_WIDTH, drawPlot, type Levelled, type Series } from './series.js';

interface Props {
  readonly series: Series;
  readonly levels: Levelled;
}

/** With fewer columns, the key is shortened to leave room for the name. */
const ROOMY_COLUMNS = 40;

function keyOf(series: Series, columns: number): string {
  const line = `── ${series.measured ? (series.measuredAs ?? 'measured') : 'commanded'}`;
  if (!series.measured || !series.commanded) return line;
  return `·· ${columns < ROOMY_COLUMNS ? 'set' : 'commanded'}  ${line}`;
}

/** A value against time, under its name and its key. */
export const Plot = memo(function Plot({ series, levels }: Props): ReactNode {
  const spanS = Math.round((levels.line.length * SAMPLE_EVERY_MS) / 1000);
  const key = keyOf(series, levels.line.length);
  const [name, span] = [`${series.name}, ${series.unit}`, `, last ${spanS} s`];
  const spanFits = name.length + span.length + key.length < AXIS_WIDTH + levels.line.length;
  return (
    <>
      <Box justifyContent="space-between" columnGap={1}>
        <Label>
          {name}
          {spanFits && <Label tone="quiet">{span}</Label>}
        </Label>
        <Box flexShrink={0}>
          <Label tone="quiet">{key}</Label>
        </Box>
      </Box>
      <Canvas rows={drawPlot(levels)} />
    </>
  );
});
