import { Component, type ReactNode } from 'react';
import type { ViewStore } from '../src/console/view/store.js';
import { App } from './app.js';

interface Props {
  readonly store: ViewStore;
  readonly onError: (error: Error) => void;
}

/** Hands a component's exception to whoever can make things safe. */
export class Root extends Component<Props, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override componentDidCatch(error: Error): void {
    this.props.onError(error);
  }

  override render(): ReactNode {
    return this.state.failed ? null : <App store={this.props.store} />;
  }
}
