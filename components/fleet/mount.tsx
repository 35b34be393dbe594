import equal from 'fast-deep-equal';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Terminal } from '../../src/console/terminal/modes.js';
import type { Screen } from '../../src/console/view/view.js';
import type { FleetScene, FleetView } from '../../src/fleet/view.js';
import { mount } from '../mount.js';
import { painted } from '../painted.js';
import { Root } from '../root.js';
import { FleetApp } from './fleet-app.js';
import { layOut, type Page, robotAt, withoutFigures } from './page.js';

const FIGURES_EVERY_MS = 270;

function isDue(next: Page, shown: Page, elapsedMs: number): boolean {
  return elapsedMs >= FIGURES_EVERY_MS
    ? !equal(next, shown)
    : !equal(withoutFigures(next), withoutFigures(shown));
}

function Following({ store }: { readonly store: StoreApi<Page> }): ReactNode {
  return <FleetApp page={useStore(store)} />;
}

/** Puts the list on a terminal, and in its place the usual console while a robot is open. The list comes first. */
export function mountFleet(
  first: FleetView,
  terminal: Terminal,
  onError: (error: Error) => void,
): Screen<FleetScene> {
  if (!('list' in first)) throw new Error('the fleet must begin with its list');
  const store = createStore(() => layOut(first.list, first));
  const element = (
    <Root onError={onError}>
      <Following store={store} />
    </Root>
  );
  const list = painted<Page>(element, store, isDue, terminal);
  let robot: Screen | undefined;
  let opened = false;
  return {
    show(view) {
      const switched = opened !== 'opened' in view;
      opened = 'opened' in view;
      if ('list' in view) {
        if (switched) list.invalidate();
        return list.show(layOut(view.list, view));
      }
      const sized = { ...view.opened, columns: view.columns, rows: view.rows };
      robot ??= mount(sized, terminal, onError);
      if (switched) robot.invalidate();
      robot.show(sized);
    },
    invalidate: () => (opened ? robot! : list).invalidate(),
    at: (column, row) =>
      opened ? robot!.at(column, row) : { device: robotAt(store.getState(), row), aside: false },
    cameraBox: () => (opened ? robot!.cameraBox?.() : undefined),
    // A sheet that has not been drawn yet has not been read to its end.
    reach: () => (opened ? robot!.reach() : { help: store.getState().sheet?.reach ?? Infinity, log: 0 }),
  };
}
