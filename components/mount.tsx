import type { Terminal } from '../src/console/terminal/modes.js';
import { createViewStore, isDue } from '../src/console/view/store.js';
import type { Scene, Screen, View } from '../src/console/view/view.js';
import { App } from './app.js';
import { StoreContext } from './hooks.js';
import { painted } from './painted.js';
import { Root } from './root.js';
import { geometryOf } from './screen/geometry.js';

/** Puts one robot's console on a terminal. */
export function mount(first: View, terminal: Terminal, onError: (error: Error) => void): Screen {
  const store = createViewStore(first);
  const element = (
    <Root onError={onError}>
      <StoreContext value={store}>
        <App />
      </StoreContext>
    </Root>
  );
  return { ...painted<Scene>(element, store, isDue, terminal), ...geometryOf(store.getState) };
}
