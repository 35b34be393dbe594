import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { indexes } from '../../../src/base/range.js';
import { NO_PAST, SAMPLE_EVERY_MS } from '../../../src/console/view/history.js';
import { FIRST_SPRAYER, liftName } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useDevice } from '../../hooks.js';
import { Canvas } from '../../kit/canvas.js';
import { Grid, PENS } from '../../kit/grid.js';
import { Label } from '../../kit/label.js';
import { TOOLBAR } from './parts.js';

export const STRIPS_HEIGHT = 1 + TOOLBAR.length;
const NAME_WIDTH = 10;
const [WORKING, MOVING, RESTING, UNKNOWN] = ['▇', '━', '·', ' '];

/** A tiller is down when it is nearer to its lowered height than to its raised one. */
function downBelow({
  TillerLoweredHeight: lowered,
  TillerRaisedHeight: raised,
}: Telemetry['settings']): number {
  return typeof lowered === 'number' && typeof raised === 'number' && lowered < raised && raised <= 100
    ? (lowered + raised) / 2
    : 50;
}

function signOf(part: number, sample: Telemetry | undefined): string {
  if (!sample?.state || sample.staleS !== null) return UNKNOWN;
  if (part >= FIRST_SPRAYER) return sample.state.sprayers[part - FIRST_SPRAYER]!.on ? WORKING : RESTING;
  const { height, dh } = sample.state.tillers[part - 1]!;
  return height < downBelow(sample.settings) ? WORKING : dh === 0 ? RESTING : MOVING;
}

/** Each tiller and sprayer against time, in their order along the toolbar, with the present at the right. */
export const Strips = memo(function Strips({
  device,
  width,
}: {
  readonly device: string;
  readonly width: number;
}): ReactNode {
  const columns = Math.max(0, width - NAME_WIDTH);
  const strips = useDevice(device, (_, { history }) => {
    const samples = (history[device] ?? NO_PAST).samples as readonly (Telemetry | undefined)[];
    const shown = indexes(columns).map((column) => samples[samples.length - columns + column]);
    return TOOLBAR.map((part) => shown.map((sample) => signOf(part, sample)).join(''));
  });
  const grid = new Grid({ width, height: TOOLBAR.length });
  TOOLBAR.forEach((part, row) => {
    grid.write(1, row, part < FIRST_SPRAYER ? liftName(part) : `spray ${part - FIRST_SPRAYER}`);
    [...strips[row]!].forEach((sign, column) =>
      grid.write(NAME_WIDTH + column, row, sign, sign === RESTING ? PENS.quiet : PENS.trace),
    );
  });
  return (
    <Box flexDirection="column">
      <Box paddingLeft={1} columnGap={1} justifyContent="space-between">
        <Label tone="strong">Last {Math.round((columns * SAMPLE_EVERY_MS) / 1000)} s</Label>
        <Label tone="quiet">{`${WORKING} on or down  ${MOVING} moving`}</Label>
      </Box>
      <Canvas rows={grid.rows()} />
    </Box>
  );
});
