/** The [camera] table, and how its URL is written without its secrets. */
import * as z from 'zod';
import { issueFrom, switchSetting, textSetting, wholeSetting } from '../devices/fields.js';

const HIDDEN = '***';
const FORMS = '"http://HOST:PORT/PATH", "ws://HOST:PORT/TOPIC" or "sim"';
const MAX_URL_LENGTH = 1000;
/** These words of a query choose a picture. Any other may be a secret. */
const OPEN_QUERY = /^(action|topic|type|width|height|quality|extra_headers|qos_profile)=/;

/** The errors never repeat the URL, since it may hold a password. */
function checkUrl(text: string | undefined): void {
  if (text === undefined || text === 'sim') return;
  if (text.startsWith('/dev/'))
    throw new RangeError('a USB or Pi camera needs a server such as ustreamer; see docs/guide/camera.md');
  if (text.length > MAX_URL_LENGTH) throw new RangeError(`the URL is over ${MAX_URL_LENGTH} characters`);
  if (text.includes(HIDDEN)) throw new RangeError(`put the password or token back in place of ${HIDDEN}`);
  if (!/^(http|ws)s?:\/\//i.test(text)) throw new RangeError(`the camera must be ${FORMS}`);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // With a bare / ? or # in it, the start of a password would be read as a port.
  if (!url || text.includes('#') || url.pathname.includes('@') || /^[^/]*\/\/[^/@]*\?.*@/.test(text))
    throw new RangeError('the URL cannot be read; in a password write / as %2F, ? as %3F and # as %23');
}

export const cameraTable = z
  .strictObject({
    url: textSetting('')
      .superRefine(issueFrom(checkUrl))
      .describe(`${FORMS}; without it there is no picture`),
    topic: textSetting("a ROS camera's CompressedImage topic, where the URL's path is the bridge's own"),
    required: switchSetting(false, 'disarm when the picture is over 1 s old, and arm only with a fresh one'),
    rotate: z
      .literal([0, 90, 180, 270], { error: 'must be 0, 90, 180 or 270' })
      .default(0)
      .describe('degrees to turn the picture, clockwise'),
    mirror: switchSetting(false, 'exchange left and right, after turning'),
    max_fps: wholeSetting(2, 25, 20, 'most frames a second'),
    max_kb_per_s: wholeSetting(4, 2000, 2000, 'most that the picture may take of any link, kB/s'),
    unmeasured_kb_per_s: wholeSetting(
      4,
      2000,
      12,
      'in tmux, screen or mosh: what the picture takes of the link, kB/s',
    ),
  })
  .refine(({ required, url }) => !required || url !== undefined, 'required needs a url, or --camera')
  .refine(
    ({ url = '', topic }) =>
      !/^ws/i.test(url) || !URL.canParse(url) || topic !== undefined || new URL(url).pathname !== '/',
    'a ROS camera needs its topic, as in "ws://robot:9090/camera/image_raw/compressed"',
  );

export type CameraTable = z.infer<typeof cameraTable>;
export type CameraSettings = CameraTable & { readonly url: string };

/** The table as it may be printed or recorded. */
export function withoutSecrets(camera: CameraTable): CameraTable {
  if (!camera.url || !URL.canParse(camera.url)) return camera;
  const { protocol, username, password, host, pathname, search } = new URL(camera.url);
  const words = search.slice(1).split('&');
  const query = words.map((word) => (OPEN_QUERY.test(word) ? word : HIDDEN)).join('&');
  const login = username || password ? `${HIDDEN}@` : '';
  return { ...camera, url: `${protocol}//${login}${host}${pathname}${search && `?${query}`}` };
}

/** Whether a controller's table requires a picture, even if the rest of it cannot be read. */
export function requiresPicture(offered: unknown): boolean {
  return z.object({ required: z.literal(true) }).safeParse(offered).success;
}

/**
 * The camera that a console shows: its own if it names one, or else the controller's. Either can make it required.
 * `offered` is the controller's table, whose release may have settings that this one lacks.
 */
export function cameraFor(own: CameraTable | undefined, offered: unknown): CameraSettings | undefined {
  const known = Object.entries(offered ?? {}).filter(([key]) => key in cameraTable.shape);
  const theirs = known.length > 0 ? cameraTable.safeParse(Object.fromEntries(known)).data : undefined;
  const demanded = requiresPicture(offered);
  // The simulated room is always fresh, and shows nothing of what a real camera would.
  const chosen = own?.url === undefined || (own.url === 'sim' && demanded) ? theirs : own;
  if (chosen?.url === undefined) return undefined;
  return { ...chosen, url: chosen.url, required: chosen.required || demanded };
}
