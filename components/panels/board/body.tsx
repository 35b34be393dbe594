import type { ReactNode } from 'react';
import type { PanelProps } from '../panel.js';
import { Extras } from './extras.js';
import { Outputs } from './outputs.js';
import { Readings } from './readings.js';
import { Safeguards } from './safeguards.js';

/** A short panel loses its last rows, so the readings come after what bears on safety. */
export function BoardBody(props: PanelProps): ReactNode {
  return (
    <>
      <Outputs {...props} />
      <Safeguards {...props} />
      <Extras {...props} />
      <Readings {...props} />
    </>
  );
}
