import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { View } from '../src/console/view/view.js';
import { clamp } from '../src/base/range.js';
import { Banner } from './screen/banner.js';
import { DialogBox } from './screen/dialog-box.js';
import { HintRow } from './screen/hint-row.js';
import { Messages } from './screen/messages.js';
import { PanelGrid } from './screen/panel-grid.js';
import { TimelineBar } from './screen/timeline-bar.js';

/** The whole screen. As it shrinks, the banner and the e-stop hint are the last to go. */
export function App({ view }: { readonly view: View }): ReactNode {
  const { columns, rows, dialog, notices, hints, timeline } = view;
  const room = Math.max(0, rows - 3);
  // With the controller gone, the account of the stops matters more than the panels.
  const wanted = view.outage ? Math.max(4, notices.length) : clamp(Math.floor(rows / 6), 2, 10);
  const messageRows = room - wanted < 3 ? room : wanted;
  const height = room - messageRows;
  return (
    <Box flexDirection="column" width={columns} height={rows}>
      <Banner view={view} />
      {height > 0 &&
        (dialog ? (
          <DialogBox dialog={dialog} view={view} height={height} />
        ) : (
          <PanelGrid view={view} height={height} />
        ))}
      <Messages notices={notices} log={view.log.slice(-messageRows)} height={messageRows} />
      {rows > 2 &&
        (timeline ? (
          <TimelineBar timeline={timeline} width={columns} />
        ) : (
          <HintRow hints={hints.panel} width={columns} />
        ))}
      {rows > 1 && <HintRow hints={hints.main} width={columns} />}
    </Box>
  );
}
