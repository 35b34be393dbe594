import { Box, Text } from 'ink';
import { memo, type ReactNode } from 'react';
import type { DeviceView, View } from '../../src/console/view/view.js';
import { useDevice } from '../hooks.js';
import { Faded } from '../kit/faded.js';
import { Label } from '../kit/label.js';
import { Spans } from '../kit/spans.js';
import { lengthOf, span, type Span } from '../kit/tones.js';
import { identify } from '../panels/index.js';
import { isAbsent, isFaded, nameOf, statusOf, troubleOf } from './device-state.js';
import { clickable } from './geometry.js';

interface Props {
  readonly device: string;
  readonly width: number;
}

interface Row {
  readonly name: string;
  readonly focused: boolean;
  readonly trouble: Span | undefined;
  readonly values: readonly Span[];
  /** The values did not fit, so `values` holds only what is on. */
  readonly onlyOn: boolean;
  readonly faded: boolean;
  readonly status: readonly Span[];
}

/** The margins and gaps of a row, without those of its trouble. */
const SPACING = 5;
/** A name may take a third of a row, and always as much as the longest that is built in. */
const NAME_ROOM = '4 Battlecreek SIM'.length;

function rowOf(device: DeviceView, view: View, width: number): Row {
  const { panel } = identify(view.snapshot, device.id);
  const absent = isAbsent(device);
  const most = Math.max(NAME_ROOM, Math.floor(width / 3));
  const nameWidth = Math.max(...view.snapshot.devices.map((other) => nameOf(other, view, most).length));
  const [trouble, status] = [troubleOf(device, view), statusOf(device, view)];
  const values = absent ? [span(device.reason)] : panel.summary(device.telemetry);
  const room = width - SPACING - nameWidth - (trouble ? trouble.text.length + 2 : 0) - lengthOf(status);
  const on = absent || lengthOf(values) <= room ? [] : (panel.active?.(device.telemetry) ?? []);
  return {
    name: nameOf(device, view, most).padEnd(nameWidth),
    focused: view.focus === device.id,
    trouble,
    values: on.length > 0 ? [span(on.join(' · '), 'moving')] : values,
    onlyOn: on.length > 0,
    faded: !absent && isFaded(device, view),
    status,
  };
}

/** A device in one row. What is wrong with it comes before its values, and what is on is never cut. */
export const DeviceSummary = memo(function DeviceSummary({ device, width }: Props): ReactNode {
  const row = useDevice(device, (state, view) => rowOf(state, view, width));
  const { trouble, onlyOn } = row;
  return (
    <Box ref={clickable({ device })} height={1} paddingRight={1} columnGap={1} overflowX="hidden">
      <Box flexShrink={0}>
        <Text inverse={row.focused}>{` ${row.name} `}</Text>
      </Box>
      {trouble && (
        <Box marginRight={1}>
          <Label
            tone={trouble.tone}
            wrap={trouble.text.endsWith('NOT DELIVERED') ? 'truncate-start' : 'truncate'}
          >
            {trouble.text}
          </Label>
        </Box>
      )}
      <Box {...(onlyOn ? { flexShrink: 0 } : { flexGrow: 1, flexBasis: 0 })}>
        <Faded value={row.faded}>
          <Spans spans={row.values} />
        </Faded>
      </Box>
      <Box justifyContent="flex-end" {...(onlyOn ? { flexGrow: 1, flexBasis: 0 } : { flexShrink: 0 })}>
        <Spans spans={row.status} />
      </Box>
    </Box>
  );
});
