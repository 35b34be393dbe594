import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import type { Size } from '../kit/size.js';
import { arrangeWithCamera } from './camera-band.js';
import { CameraPanel } from './camera-panel.js';
import { Check } from './check.js';
import { DevicePage } from './device-page.js';
import { DevicePanel } from './device-panel.js';
import { DevicePicture } from './device-picture.js';
import { DeviceSummary } from './device-summary.js';
import { Scan } from './scan.js';
import { Track } from './track.js';
import { WireView } from './wire-view.js';

const PARTS = {
  page: DevicePage,
  camera: CameraPanel,
  check: Check,
  picture: DevicePicture,
  scan: Scan,
  track: Track,
};

/** The middle of the screen: the focused device, and under it the others. */
export const Devices = memo(function Devices({ width, height }: Size): ReactNode {
  const { band, focused, wire, framed, listed } = useView((view) =>
    arrangeWithCamera(view, { width, height }),
  );
  const pictureWidth = focused.parts.find(({ type }) => type === 'picture')?.width;
  const edge = (index: number): number => Math.floor((width * index) / framed.devices.length);
  return (
    <Box height={height} flexDirection="column">
      {band > 0 && <CameraPanel width={width} height={band} />}
      <Box>
        {focused.parts.map(({ type, device, width }) => {
          const [key, props] = [`${type} ${device}`, { device, width, height: focused.height }];
          if (type === 'panel') return <DevicePanel key={key} {...props} pictureWidth={pictureWidth} />;
          const Part = PARTS[type];
          return <Part key={key} {...props} />;
        })}
      </Box>
      {wire.height > 0 && <WireView device={wire.device} width={width} height={wire.height} />}
      <Box>
        {framed.devices.map((device, index) => (
          <DevicePanel
            key={device}
            device={device}
            width={edge(index + 1) - edge(index)}
            height={framed.height}
          />
        ))}
      </Box>
      {listed.map((device) => (
        <DeviceSummary key={device} device={device} width={width} />
      ))}
    </Box>
  );
});
