import { memo, type ReactNode } from 'react';
import { useDevice, useView } from '../hooks.js';
import { Faded } from '../kit/faded.js';
import { Frame } from '../kit/frame.js';
import { inside } from '../kit/size.js';
import { type DeviceProps, isFaded } from './device-state.js';
import { clickable } from './geometry.js';
import { usePanel } from './use-panel.js';

/** The page that a device's keys have opened. */
export const DevicePage = memo(function DevicePage({ device, ...size }: DeviceProps): ReactNode {
  const title = useView(({ aside }) => (aside?.type === 'page' ? aside.page : ''));
  const Page = usePanel(device).pages?.[title];
  const faded = useDevice(device, isFaded);
  return (
    <Frame ref={clickable({ device, aside: true })} {...size} title={title} focused>
      <Faded value={faded}>{Page && <Page device={device} focused {...inside(size)} />}</Faded>
    </Frame>
  );
});
