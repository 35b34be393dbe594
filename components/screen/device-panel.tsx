import { Box, Text } from 'ink';
import { memo, type ReactNode } from 'react';
import { useDevice } from '../hooks.js';
import { Faded } from '../kit/faded.js';
import { Frame } from '../kit/frame.js';
import { inside } from '../kit/size.js';
import { span } from '../kit/tones.js';
import { DevicePlots } from './device-plots.js';
import { type DeviceProps, isAbsent, isFaded, nameOf, statusOf, troubleOf } from './device-state.js';
import { clickable } from './geometry.js';
import { TripMeter } from './trip-meter.js';
import { usePanel } from './use-panel.js';

interface Props extends DeviceProps {
  /** The width of the device's picture, if that stands beside it. */
  readonly pictureWidth?: number | undefined;
}

/** A device in its frame, with its plots or other detail if it has the focus and the room. */
export const DevicePanel = memo(function DevicePanel({ device, pictureWidth, ...size }: Props): ReactNode {
  const panel = usePanel(device);
  const { width, height } = inside(size);
  const { absence, faded, rows, ...edges } = useDevice(device, (state, view) => {
    const focused = view.focus === device;
    const absent = isAbsent(state);
    const usual = absent ? state.address : panel.footnote(state.telemetry, view.ui[device] ?? {}, focused);
    return {
      title: nameOf(state, view),
      status: statusOf(state, view),
      footnote: [troubleOf(state, view) ?? span(usual, 'quiet')],
      focused,
      absence: absent ? state.reason : null,
      faded: isFaded(state, view),
      rows: (panel.rowsAt?.(state.telemetry, width) ?? panel.rows) + (state.trip ? 1 : 0),
    };
  });
  const { Detail = DevicePlots } = panel;
  const picture = pictureWidth ? inside({ ...size, width: pictureWidth }) : undefined;
  return (
    <Frame ref={clickable({ device })} {...size} {...edges}>
      {absence !== null ? (
        <>
          <Text>{absence}</Text>
          <Text dimColor>Retrying.</Text>
        </>
      ) : (
        <Faded value={faded}>
          <Box flexDirection="column">
            <panel.Body device={device} focused={edges.focused} width={width} height={height} />
            <TripMeter device={device} />
          </Box>
          {edges.focused && (
            <Detail device={device} focused width={width} height={height - rows} picture={picture} />
          )}
        </Faded>
      )}
    </Frame>
  );
});
