import { Component, type ReactNode } from 'react';
import type { ViewStore } from '../src/console/view/store.js';
import { App } from './app.js';
import { StoreContext } from './hooks.js';

interface Props {
  readonly store: ViewStore;
  readonly onError: (error: Error) => void;
}

/** Gives the components their store, and reports any exception of theirs so that the console can stop everything. */
export class Root extends Component<Props, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override componentDidCatch(error: Error): void {
    this.props.onError(error);
  }

  override render(): ReactNode {
    return <StoreContext value={this.props.store}>{!this.state.failed && <App />}</StoreContext>;
  }
}
