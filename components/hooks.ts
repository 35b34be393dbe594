/**
 * How components read the view. Each takes a selector, and renders again only when what it selects is
 * no longer deeply equal. Ink writes the whole screen for any render, so select no more than is shown.
 */
import equal from 'fast-deep-equal';
import { createContext, use, useRef } from 'react';
import { useStore } from 'zustand';
import type { ViewStore } from '../src/console/view/store.js';
import type { DeviceView, View } from '../src/console/view/view.js';

export const StoreContext = createContext<ViewStore | null>(null);

export function useView<Selected>(select: (view: View) => Selected): Selected {
  const last = useRef<{ view: View; select: typeof select; selected: Selected }>(undefined);
  return useStore(use(StoreContext)!, (view) => {
    const before = last.current;
    // React asks several times for each view.
    if (before?.view === view && before.select === select) return before.selected;
    const next = select(view);
    last.current = {
      view,
      select,
      selected: before && equal(before.selected, next) ? before.selected : next,
    };
    return last.current.selected;
  });
}

/** If the device leaves the view, React renders the parent first, and that removes this component. */
export function useDevice<Selected>(
  id: string,
  select: (device: DeviceView, view: View) => Selected,
): Selected {
  return useView((view) =>
    select(
      view.snapshot.devices.find((device) => device.id === id)!,
      view,
    ),
  );
}

/** The selector's parameter says which kind's telemetry this is. */
export function useTelemetry<Telemetry, Selected>(
  id: string,
  select: (telemetry: Telemetry) => Selected,
): Selected {
  return useDevice(id, ({ telemetry }) => select(telemetry as Telemetry));
}

/** What the device's keys have set in its panel, such as the cursor. */
export function useUi<Ui>(id: string): Ui {
  return useView(({ ui }) => ui[id] ?? {}) as Ui;
}
