import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { DeviceView, View } from '../../src/console/view/view.js';
import { DevicePanel, panelOf } from './device-panel.js';

const MIN_PANEL_WIDTH = 40;

const heightOf = (devices: readonly DeviceView[]): number =>
  devices.reduce((sum, { id }) => sum + panelOf(id).rows + 2, 0);

/** Every panel, in two columns or one. Where they do not all fit, the focused one alone. */
export function PanelGrid({ view, height }: { readonly view: View; readonly height: number }): ReactNode {
  const { devices } = view.snapshot;
  const paired = devices.length > 1 && view.columns >= 2 * MIN_PANEL_WIDTH;
  const wanted = paired ? [0, 1].map((side) => devices.filter((_, index) => index % 2 === side)) : [devices];
  const stacks = wanted.every((stack) => heightOf(stack) <= height)
    ? wanted
    : [devices.filter(({ id }) => id === view.focus)];
  return (
    <Box height={height} flexShrink={0}>
      {stacks.map((stack, side) => (
        <Box key={side} flexDirection="column">
          {stack.map((device, index) => (
            <DevicePanel
              key={device.id}
              device={device}
              view={view}
              width={Math.floor((view.columns + side) / stacks.length)}
              height={
                heightOf([device]) +
                Math.floor((height - heightOf(stack) + stack.length - 1 - index) / stack.length)
              }
            />
          ))}
        </Box>
      ))}
    </Box>
  );
}
