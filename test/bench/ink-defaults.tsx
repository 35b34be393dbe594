/** @jsxRuntime automatic */
// The baseline: the same panels, drawn by Ink as it comes, one row short of the terminal, without our tuning.
import { render } from 'ink';
import { Root } from '../../components/root.js';
import { createViewStore } from '../../src/console/view/store.js';

export function runLean() {}

export function unlessUnchanged(component) {
  return component;
}

export function mount(first, _terminal, onError) {
  const store = createViewStore({ ...first, rows: first.rows - 1 });
  render(<Root store={store} onError={onError} />, { exitOnCtrlC: false });
  return { show: (view) => store.setState({ ...view, rows: view.rows - 1 }, true), invalidate() {} };
}
