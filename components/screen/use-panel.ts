import { useView } from '../hooks.js';
import { identify } from '../panels/index.js';
import type { Panel } from '../panels/panel.js';

/** The panel for a device's kind. */
export function usePanel(device: string): Panel {
  return useView(({ snapshot }) => identify(snapshot, device).panel);
}
