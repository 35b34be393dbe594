import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import type { Size } from '../kit/size.js';
import { identify } from '../panels/index.js';
import { CheckResult } from './check-result.js';
import { CheckStep } from './check-step.js';

/** The guided check of the focused device: one step at a time, and then the result. */
export const Check = memo(function Check({ device, ...size }: Size & { readonly device: string }): ReactNode {
  const card = useView(({ check }) => check);
  const title = useView(({ snapshot }) => `Check: ${identify(snapshot, device).title}`);
  if (!card) return null;
  return card.type === 'step' ? (
    <CheckStep {...size} title={title} card={card} />
  ) : (
    <CheckResult {...size} title={title} card={card} />
  );
});
