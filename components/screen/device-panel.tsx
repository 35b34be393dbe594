import type { ReactNode } from 'react';
import { titleOf } from '../../src/devices/index.js';
import type { DeviceView, View } from '../../src/console/view/view.js';
import { Frame, type Label } from '../widgets/frame.js';
import { Line, Stale } from '../widgets/line.js';
import { PANELS } from '../panels/index.js';
import type { Panel } from '../panels/panel.js';
import { Paragraph } from '../widgets/paragraph.js';
import { Plot } from '../widgets/plot.js';

interface Props {
  readonly device: DeviceView;
  readonly view: View;
  readonly width: number;
  readonly height: number;
}

export function panelOf(id: string): Panel {
  return PANELS.find((panel) => panel.id === id)!;
}

function statusOf(device: DeviceView, staleS: number | null): Label {
  const bad = device.malformed > 0 ? `${device.malformed} bad ` : '';
  if (device.link === 'offline' || device.link === 'waiting')
    return { text: `${bad}○ ${device.link}`, color: 'red' };
  if (staleS !== null) return { text: `${bad}◌ stale ${staleS} s`, color: 'yellow' };
  return { text: `${bad}● ${panelOf(device.id).status(device.telemetry)}`, color: bad ? 'yellow' : 'green' };
}

function footnoteOf(
  { id, link, reason, stop, alarms, address, telemetry }: DeviceView,
  { snapshot, ui, focus }: View,
): Label {
  const name = stop?.kind === 'estop' ? 'e-stop' : 'stop';
  if (stop?.delivery === 'undelivered') return { text: `${name} NOT DELIVERED`, color: 'red' };
  if (stop && snapshot.mode === 'estop') return { text: `${name} ${stop.delivery}`, color: 'red' };
  if (link === 'stale') return { text: reason, color: 'yellow' };
  if (link !== 'live') return { text: address };
  return alarms[0]
    ? { text: `ALARM ${alarms[0]}`, color: 'red' }
    : { text: panelOf(id).footnote(telemetry, ui[id], focus === id) };
}

/** What every panel has: the link's state, staleness, stops and alarms, and a plot where there is room. */
export function DevicePanel({ device, view, width, height }: Props): ReactNode {
  const { id, link, telemetry } = device;
  const panel = panelOf(id);
  const focused = view.focus === id;
  const staleS = view.outage
    ? view.outage.ageS + (device.staleS ?? 0)
    : (device.staleS ?? panel.staleS?.(telemetry) ?? null);
  const someReal = view.snapshot.devices.some(({ simulated }) => !simulated);
  const history = view.history[id] ?? [];
  const plotHeight = height - 3 - panel.rows;
  const inner = width - 4;
  return (
    <Frame
      title={`${PANELS.indexOf(panel) + 1} ${titleOf(id)}${device.simulated && someReal ? ' SIM' : ''}`}
      status={statusOf(device, staleS)}
      footnote={footnoteOf(device, view)}
      {...{ width, height, focused }}
    >
      {link === 'offline' || link === 'waiting' ? (
        <>
          <Paragraph text={device.reason} width={inner} />
          <Line dimColor>Retrying.</Line>
        </>
      ) : (
        <Stale value={staleS !== null}>
          <panel.Body
            telemetry={telemetry}
            ui={view.ui[id]}
            history={history}
            width={inner}
            focused={focused}
          />
          {plotHeight >= 2 && (
            <>
              <Line dimColor>{`${panel.plotted}, last ${Math.min(30, Math.round(inner / 5))} s`}</Line>
              <Plot samples={history} width={inner} height={plotHeight} />
            </>
          )}
        </Stale>
      )}
    </Frame>
  );
}
