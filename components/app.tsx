import { Box } from 'ink';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import type { ViewStore } from '../src/console/view/store.js';
import type { View } from '../src/console/view/view.js';
import { DevicePage } from './screen/device-page.js';
import { DevicePanel } from './screen/device-panel.js';
import { DevicePicture } from './screen/device-picture.js';
import { DeviceSummary } from './screen/device-summary.js';
import { Footer } from './screen/footer.js';
import { Help } from './screen/help.js';
import { layOut, type Place } from './screen/layout.js';
import { Messages } from './screen/messages.js';
import { StateBar } from './screen/state-bar.js';
import { Store } from './screen/tile.js';
import { Track } from './screen/track.js';
import { WireView } from './screen/wire-view.js';

const OF_A_DEVICE = {
  panel: DevicePanel,
  summary: DeviceSummary,
  track: Track,
  picture: DevicePicture,
  page: DevicePage,
  wire: WireView,
};

function Part({ place }: { readonly place: Place }): ReactNode {
  switch (place.part) {
    case 'bar':
      return <StateBar area={place} />;
    case 'help':
      return <Help area={place} />;
    case 'messages':
      return <Messages area={place} />;
    case 'panelHints':
      return <Footer row="panel" area={place} />;
    case 'mainHints':
      return <Footer row="main" area={place} />;
    default: {
      const Device = OF_A_DEVICE[place.part];
      return <Device id={place.device} area={place} />;
    }
  }
}

const layoutKey = (view: View): string => JSON.stringify(layOut(view));

/** The whole screen. It renders again only when the layout changes; each tile follows its own text. */
export function App({ store }: { readonly store: ViewStore }): ReactNode {
  useStore(store, layoutKey);
  const view = store.getState();
  return (
    <Store value={store}>
      <Box width={view.columns} height={view.rows}>
        {layOut(view).map((place) => (
          <Part key={`${place.part} ${place.device}`} place={place} />
        ))}
      </Box>
    </Store>
  );
}
