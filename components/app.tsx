import { Box } from 'ink';
import type { ReactNode } from 'react';
import { useView } from './hooks.js';
import { Devices } from './screen/devices.js';
import { FirstKeys } from './screen/first-keys.js';
import { Footer } from './screen/footer.js';
import { Help } from './screen/help.js';
import { Messages } from './screen/messages.js';
import { Programs } from './screen/programs.js';
import { shareRows } from './screen/share-rows.js';
import { StateBar } from './screen/state-bar.js';

/** The whole screen, from top to bottom. */
export function App(): ReactNode {
  const { width, height } = useView(({ columns, rows }) => ({ width: columns, height: rows }));
  const rows = useView(shareRows);
  return (
    <Box width={width} height={height} flexDirection="column">
      <StateBar height={rows.bar} />
      {rows.programs > 0 && <Programs height={rows.programs} />}
      {rows.devices > 0 && <Devices width={width} height={rows.devices} />}
      {rows.help > 0 && <Help width={width} height={rows.help} />}
      {rows.messages > 0 && <Messages width={width} height={rows.messages} />}
      {rows.firstKeys > 0 && <FirstKeys width={width} />}
      {rows.footer > 0 && <Footer width={width} height={rows.footer} />}
    </Box>
  );
}
