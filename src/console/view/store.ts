import { createStore, type StoreApi } from 'zustand/vanilla';
import type { View } from './view.js';

export type ViewStore = StoreApi<View>;

/** Holds what is on screen. It is set once a frame, so a burst of states or keys costs one render. */
export function createViewStore(first: View): ViewStore {
  return createStore(() => first);
}
