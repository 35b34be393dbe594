import type { CameraSettings } from '../../config/camera.js';
import { httpSource } from './http.js';
import { rosSource } from './ros.js';
import type { Source } from './source.js';

/** The source for a URL that this computer can reach. */
export function networkSource({ url, topic, max_fps }: CameraSettings): Source {
  return /^ws/i.test(url) ? rosSource(url, topic, max_fps) : httpSource(url, max_fps);
}
