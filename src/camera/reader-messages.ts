/** What a console and its reader say to each other. Times are on the shared clock. */
import type { Host } from '../client/ssh/ssh.js';
import type { CameraSettings } from '../config/camera.js';
import type { Pose } from '../devices/travel.js';
import type { Canvas } from './drawing/artist.js';

/** The reader reports at least this often. */
export const STATUS_EVERY_MS = 250;

export type ToReader =
  /** With `host`, the camera is reached from that computer. */
  | { readonly type: 'start'; readonly camera: CameraSettings; readonly host: Host | undefined }
  /** Asks for one drawing. `transitMs` is how long the screen takes to reach the operator. */
  | { readonly type: 'want'; readonly canvas: Canvas; readonly transitMs: number }
  | { readonly type: 'pose'; readonly pose: Pose }
  | { readonly type: 'save'; readonly serial: number; readonly recording: string };

export interface Drawn {
  readonly type: 'drawn';
  readonly generation: number;
  readonly serial: number;
  readonly bornAtMs: number;
  readonly grey: boolean;
  readonly pieces: readonly string[];
}

export type FromReader =
  | Drawn
  | { readonly type: 'status'; readonly trouble: string }
  /** `text` is the file's path, or why there is none. */
  | { readonly type: 'saved'; readonly ok: boolean; readonly text: string };
