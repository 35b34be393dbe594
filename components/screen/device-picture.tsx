import { memo, type ReactNode } from 'react';
import { useDevice } from '../hooks.js';
import { Faded } from '../kit/faded.js';
import { Frame } from '../kit/frame.js';
import { inside } from '../kit/size.js';
import { type DeviceProps, isAbsent, isFaded } from './device-state.js';
import { clickable } from './geometry.js';
import { usePanel } from './use-panel.js';

/** The picture of a device that is no vehicle. */
export const DevicePicture = memo(function DevicePicture({ device, ...size }: DeviceProps): ReactNode {
  const { title, Picture } = usePanel(device).picture!;
  const absent = useDevice(device, isAbsent);
  const faded = useDevice(device, isFaded);
  return (
    <Frame ref={clickable({ device })} {...size} title={title}>
      <Faded value={faded}>{!absent && <Picture device={device} focused {...inside(size)} />}</Faded>
    </Frame>
  );
});
