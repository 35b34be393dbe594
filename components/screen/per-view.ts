import type { View } from '../../src/console/view/view.js';

/** Makes a selector that several components share run once for each view. */
export function perView<Selected>(select: (view: View) => Selected): (view: View) => Selected {
  let last: { view: View; selected: Selected } | undefined;
  return (view) => (last?.view === view ? last : (last = { view, selected: select(view) })).selected;
}
