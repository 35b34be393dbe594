/** Renders components as the console would, on simulated devices. Needs the fake clock. */
import { render } from 'ink-testing-library';
import { StoreContext } from '../../components/hooks.js';
import { unstyled } from '../../src/console/paint/cells.js';
import { createViewStore } from '../../src/console/view/store.js';

export const plainText = (frame) => unstyled(frame).replace(/ +$/gm, '');

/** Leaves `element` on screen, following `view`. */
export function mounted(element, view = { columns: 80 }) {
  const store = createViewStore(view);
  const { stdout, rerender, lastFrame, frames, unmount } = render(null);
  Object.defineProperty(stdout, 'columns', { get: () => store.getState().columns });
  rerender(<StoreContext value={store}>{element}</StoreContext>);
  async function show(next) {
    store.setState(next, true);
    // React renders in a microtask.
    await Promise.resolve();
  }
  return { show, frames, unmount, styled: lastFrame, text: () => plainText(lastFrame()) };
}

export function styledFrame(element, view) {
  const { styled, unmount } = mounted(element, view);
  const frame = styled();
  unmount();
  return frame;
}

export const frameOf = (element, view) => plainText(styledFrame(element, view));
