import equal from 'fast-deep-equal';
import { createStore, type StoreApi } from 'zustand/vanilla';
import type { View } from './view.js';

export type ViewStore = StoreApi<View>;

/** States come every 100 ms, so figures are drawn from every third one. Nobody reads them faster. */
const FIGURES_EVERY_MS = 270;

/** Holds what is on screen. It is set once a frame, so a burst of states or keys costs one render. */
export function createViewStore(first: View): ViewStore {
  return createStore(() => first);
}

/** A view without what changes all the time: readings, plots, tracks, rates and the round trip. */
function withoutFigures({ snapshot, ...view }: View): object {
  return {
    ...view,
    ...snapshot,
    history: null,
    scans: null,
    input: null,
    camera: view.camera && { ...view.camera, figures: null },
    devices: snapshot.devices.map(({ link, stop, driving }) => [link, stop, driving]),
    programs: snapshot.programs?.map(({ allowed, device, refused }) => [allowed, device, refused?.text]),
  };
}

/** Whether to draw `next`, this long after `shown` was drawn. Only figures ever wait. */
export function isDue(next: View, shown: View, elapsedMs: number): boolean {
  return elapsedMs >= FIGURES_EVERY_MS || !equal(withoutFigures(next), withoutFigures(shown));
}
