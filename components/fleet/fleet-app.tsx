import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { Canvas } from '../kit/canvas.js';
import { Frame } from '../kit/frame.js';
import { Label } from '../kit/label.js';
import { Table } from '../kit/table.js';
import { TONES } from '../kit/tones.js';
import { KeyHints } from '../screen/key-hints.js';
import type { Page } from './page.js';
import { SheetView } from './sheet.js';

/** The fleet's list, from top to bottom. */
export function FleetApp({ page }: { readonly page: Page }): ReactNode {
  const { columns: width, rows: height, bar, plot } = page;
  return (
    <Box width={width} height={height} flexDirection="column">
      <Box
        height={1}
        flexShrink={0}
        justifyContent="space-between"
        backgroundColor={TONES[bar.tone].backgroundColor}
      >
        <Label tone={bar.tone}>{` ${bar.left} `}</Label>
        <Box flexShrink={0}>
          <Label tone={bar.tone}>{` ${[bar.right, bar.link].filter(Boolean).join('  ')} `}</Label>
        </Box>
      </Box>
      <Box flexGrow={1} flexBasis={0} flexDirection="column" overflow="hidden">
        <Table columns={page.fields} rows={page.cells} />
        {page.beyond && <Text dimColor wrap="truncate">{` ${page.beyond}`}</Text>}
        {plot && (
          <Frame title={plot.title} width={width} height={plot.rows.length + 2}>
            <Canvas rows={plot.rows} />
          </Frame>
        )}
      </Box>
      {page.messages.map(({ text, tone }, index) => (
        <Box key={index} height={1} flexShrink={0}>
          <Label tone={tone}>{text}</Label>
        </Box>
      ))}
      {page.sheet && <SheetView sheet={page.sheet} width={width} />}
      <KeyHints hints={page.hints} kept={2} width={width} />
    </Box>
  );
}
