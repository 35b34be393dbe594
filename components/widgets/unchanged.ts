import { memo, type NamedExoticComponent, type ReactNode } from 'react';

/** Skips a component whose plain-data props are as before. Each frame builds them anew, so `memo` alone would not. */
export function unlessUnchanged<Props extends object>(
  component: (props: Props) => ReactNode,
): NamedExoticComponent<Props> {
  return memo(component, (before, after) => JSON.stringify(before) === JSON.stringify(after));
}
