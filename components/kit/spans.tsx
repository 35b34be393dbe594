import type { ReactNode } from 'react';
import { Label } from './label.js';
import type { Span } from './tones.js';

/** One row of text in several tones. */
export function Spans({ spans }: { readonly spans: readonly Span[] }): ReactNode {
  return (
    <Label>
      {spans.map(({ text, tone }, index) =>
        tone ? (
          <Label key={index} tone={tone}>
            {text}
          </Label>
        ) : (
          text
        ),
      )}
    </Label>
  );
}
