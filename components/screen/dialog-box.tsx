import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import type { Dialog, View } from '../../src/console/view/view.js';
import { titleOf } from '../../src/devices/index.js';
import { Frame } from '../widgets/frame.js';
import { Line, Stale } from '../widgets/line.js';
import { Paragraph } from '../widgets/paragraph.js';
import { DevicePanel, panelOf } from './device-panel.js';
import { Help } from './help.js';
import { WireView } from './wire-view.js';

interface Props {
  readonly dialog: Dialog;
  readonly view: View;
  readonly height: number;
}

/** A dialog, in place of the panels. Where there is room, the focused device stays in sight beside it. */
export function DialogBox({ dialog, view, height }: Props): ReactNode {
  if (dialog.type === 'help') return <Help sections={view.help} width={view.columns} height={height} />;
  if (dialog.type === 'wire')
    return <WireView title={titleOf(view.focus)} wire={dialog} width={view.columns} height={height} />;

  const device = view.snapshot.devices.find(({ id }) => id === view.focus)!;
  const beside = view.columns >= 80 ? Math.floor(view.columns / 2) : 0;
  const width = view.columns - beside;
  const Page = dialog.type === 'page' ? panelOf(device.id).pages[dialog.page] : undefined;
  const title = dialog.type === 'page' ? dialog.page : dialog.type === 'ask' ? 'Enter a value' : 'Confirm';
  return (
    <Box height={height} flexShrink={0}>
      {beside > 0 && <DevicePanel device={device} view={view} width={beside} height={height} />}
      <Frame title={title} width={width} height={height} focused>
        {Page && (
          <Stale value={device.link !== 'live'}>
            <Page
              telemetry={device.telemetry}
              ui={view.ui[device.id]}
              history={[]}
              width={width - 4}
              focused
            />
          </Stale>
        )}
        {dialog.type === 'confirm' && (
          <>
            <Paragraph text={dialog.question} width={width - 4} bold />
            <Line>Press y for yes, or n.</Line>
          </>
        )}
        {dialog.type === 'choose' && (
          <Paragraph
            text={[
              dialog.question,
              ...dialog.choices.map(({ label }, index) => `${index + 1} ${label}`),
            ].join('  ')}
            width={width - 4}
            bold
          />
        )}
        {dialog.type === 'ask' && (
          <>
            <Paragraph
              text={`${dialog.question.ask}, ${dialog.question.min} to ${dialog.question.max}:`}
              width={width - 4}
            />
            <Line bold>
              › {dialog.typed}
              <Text inverse> </Text>
            </Line>
          </>
        )}
      </Frame>
    </Box>
  );
}
