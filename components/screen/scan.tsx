import { Box } from 'ink';
import { memo, type ReactNode, use } from 'react';
import type { ObstacleView } from '../../src/devices/obstacle-view.js';
import { useDevice } from '../hooks.js';
import { Canvas } from '../kit/canvas.js';
import { Faded } from '../kit/faded.js';
import { Frame } from '../kit/frame.js';
import { useRationed } from '../kit/ration.js';
import { Reading } from '../kit/reading.js';
import { cellMetres, HasBraille, scaleBar, scanMap } from '../kit/scan-map.js';
import { inside } from '../kit/size.js';
import { span, type Span } from '../kit/tones.js';
import { identify } from '../panels/index.js';
import type { DeviceProps } from './device-state.js';
import { clickable } from './geometry.js';

/** With the figures around it, the scan then stays under 3 kB/s. */
const BYTES_PER_S = 2400;
/** A larger picture would have to be redrawn too seldom. */
const MAX_ROWS = 24;

/** `outageS` is the age of the whole snapshot, where that is out of date. */
function statusOf({ scanAgeS, fault, guarded, overridden }: ObstacleView, outageS: number | undefined): Span {
  if (scanAgeS === null) return span('no scan', 'warning');
  const ageS = scanAgeS + (outageS ?? 0);
  if (fault === 'old-scan' || outageS !== undefined)
    return span(`◌ ${ageS.toFixed(ageS < 10 ? 1 : 0)} s old`, 'warning');
  if (fault) return span('no valid beam', 'warning');
  if (overridden) return span('OVERRIDE', 'warning');
  return span(guarded ? 'guarded' : 'not guarded');
}

/** What a vehicle's scanner sees, from above, with its outline and the path that is asked for. */
export const Scan = memo(function Scan({ device, ...size }: DeviceProps): ReactNode {
  const { title, status, faded, nearestM, atMs, ...scene } = useDevice(device, ({ obstacles }, view) => {
    const { rangesM = [], atMs = 0 } = view.scans?.[device] ?? {};
    const state = obstacles!;
    return {
      title: `${view.focus === device ? '' : `${identify(view.snapshot, device).title} `}scan`,
      status: statusOf(state, view.outage?.ageS),
      faded: state.fault !== null || view.outage !== null,
      nearestM: state.nearestM,
      atMs,
      rangesM,
      body: state.body,
      asked: state.asked,
      distanceM: state.limit?.distanceM,
    };
  });
  const { width, height } = inside(size);
  const map = { width, height: Math.max(0, Math.min(MAX_ROWS, height - 1)) };
  const braille = use(HasBraille);
  const rows = useRationed(
    () => scanMap(scene, map, braille),
    atMs,
    `${width} ${height} ${faded}`,
    BYTES_PER_S,
  );
  const scale = span(scaleBar(cellMetres(scene.body, map)), 'quiet');
  return (
    <Frame ref={clickable({ device })} {...size} title={title} status={[status]} footnote={[scale]}>
      <Faded value={faded}>
        <Box height={Math.max(0, height - 1)} flexDirection="column" justifyContent="center">
          <Canvas rows={rows} />
        </Box>
        <Reading label="nearest" value={nearestM} digits={4} places={nearestM! < 10 ? 2 : 1} unit="m" />
      </Faded>
    </Frame>
  );
});
