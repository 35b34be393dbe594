import type { View } from '../../src/console/view/view.js';
import type { Size } from '../kit/size.js';
import { arrange, type Arrangement } from './arrangement.js';

/** A frame with less has no room for a picture. */
const MIN_HEIGHT = 5;

/** Where the camera is large, or has no room beside the focused panel, it gets a band above the devices. */
export function arrangeWithCamera(view: View, size: Size): Arrangement & { readonly band: number } {
  const usual = arrange(view, size);
  const { camera, aside, snapshot } = view;
  const isBeside = usual.focused.parts.some(({ type }) => type === 'camera');
  const large = camera?.large === true && !aside;
  if (!camera || (isBeside && !large)) return { ...usual, band: 0 };
  const band = Math.min(size.height - snapshot.devices.length, large ? Infinity : Math.ceil(size.height / 2));
  if (band < MIN_HEIGHT) return { ...usual, band: 0 };
  return { ...arrange({ ...view, camera: undefined }, { ...size, height: size.height - band }), band };
}
