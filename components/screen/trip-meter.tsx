import { memo, type ReactNode } from 'react';
import type { Trip } from '../../src/devices/travel.js';
import { useDevice } from '../hooks.js';
import { Label } from '../kit/label.js';

/** A vehicle with no scale has only a rough distance. */
function distanceText({ distanceM, toScale }: Trip): string {
  return toScale ? distanceM.toFixed(1) : `~${distanceM.toFixed(0)}`;
}

/** How far a vehicle has gone, and whether that is measured. */
export const TripMeter = memo(function TripMeter({ device }: { readonly device: string }): ReactNode {
  const shown = useDevice(
    device,
    ({ trip }) => trip && { distance: distanceText(trip), measured: trip.measured && trip.toScale },
  );
  if (!shown) return null;
  return (
    <Label>
      trip {shown.distance} m <Label tone="quiet">{shown.measured ? 'measured' : 'estimated'}</Label>
    </Label>
  );
});
