import { memo, type ReactNode } from 'react';
import type { Ui } from '../../../src/devices/kmc/controls.js';
import type { Telemetry } from '../../../src/devices/kmc/schema.js';
import { useTelemetry, useUi } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { type Column, Table } from '../../kit/table.js';
import { span, type Span } from '../../kit/tones.js';
import type { PanelProps } from '../panel.js';

type State = Telemetry['motors'][number]['state'];

const FIGURES = [
  { title: 'rpm', width: 6, field: 'speedRpm', places: 0 },
  { title: 'A', width: 5, field: 'currentA', places: 1 },
  { title: '°C', width: 4, field: 'temperatureC', places: 0 },
  { title: 'angle', width: 6, field: 'positionDeg', places: 0 },
] as const;
/** A narrower panel leaves out the angle. */
const FULL_WIDTH = 44;

function errorOf(state: State): Span {
  if (!state) return span('–');
  if (state.staleS) return span(`stale ${state.staleS} s`, 'warning');
  return state.errorBits ? span(`0x${state.errorBits.toString(16)}`, 'danger') : span('none');
}

/** What each motor reports, with a cursor on the one that the keys act on. */
export const Motors = memo(function Motors({ device, focused, width }: PanelProps): ReactNode {
  const { motor } = useUi<Ui>(device);
  const figures = width >= FULL_WIDTH ? FIGURES : FIGURES.slice(0, -1);
  const rows = useTelemetry(device, ({ motors }: Telemetry) =>
    motors.map(({ id, state }, side) => [
      `${focused && motor === side ? '›' : ' '}${id} ${side === 0 ? 'left' : 'right'}`,
      ...figures.map(({ field, width, places }) =>
        span(figure(state?.[field], width, places), state?.staleS ? 'quiet' : 'plain'),
      ),
      errorOf(state),
    ]),
  );
  const columns: Column[] = [
    { title: ' motor', width: 8, align: 'left' },
    ...figures,
    { title: 'error', width: 5, align: 'left', grow: true },
  ];
  return <Table columns={columns} rows={rows} />;
});
