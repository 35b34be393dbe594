import { Text, type TextProps } from 'ink';
import { createContext, type ReactNode, use } from 'react';

/** True inside a panel whose values are out of date. */
export const Stale = createContext(false);

/** One row of text, cut to fit. */
export function Line(props: TextProps): ReactNode {
  const stale = use(Stale);
  return <Text wrap="truncate" {...props} dimColor={stale || props.dimColor} />;
}
