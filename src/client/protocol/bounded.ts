/** Keeps a controller's messages within what its clients read. One that is too long is cut, and says so. */
import { printable } from '../../base/text.js';
import { titleOf } from '../../devices/index.js';
import { encodeMessage, MAX_NOTICE_BYTES, type Notice } from './messages.js';

/** The items of a list and the characters of a text that are kept, in each try. The least still holds every port. */
const CUTS = [
  { items: 100, characters: 400 },
  { items: 32, characters: 200 },
  { items: 16, characters: 80 },
] as const;
type Cut = (typeof CUTS)[number];

function shortened<T>(value: T, cut: Cut): T {
  if (typeof value === 'string')
    return (value.length > cut.characters ? printable(value, cut.characters) : value) as T;
  if (Array.isArray(value))
    return value.slice(0, cut.items).map((item: unknown) => shortened(item, cut)) as T;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shortened(item, cut)])) as T;
}

function cutDown(message: Notice, cut: Cut): Notice {
  if (message.type === 'welcome') return { ...message, log: shortened(message.log.slice(-cut.items), cut) };
  if (message.type === 'frames')
    return { ...message, frames: shortened(message.frames.slice(-cut.items), cut) };
  if (message.type !== 'state') return shortened(message, cut);
  const { devices } = message.snapshot;
  const snapshot = shortened(message.snapshot, cut);
  const names = devices
    .filter((device, index) => JSON.stringify(device) !== JSON.stringify(snapshot.devices[index]))
    .map(({ id }) => titleOf(id));
  const warning = `Too much to show: lists and texts${names.length > 0 ? ` of ${names.join(' and ')}` : ''} are cut short.`;
  return { ...message, snapshot: { ...snapshot, warnings: [warning, ...(snapshot.warnings ?? [])] } };
}

export function encodeBounded(message: Notice): string {
  let line = encodeMessage(message);
  for (const cut of CUTS)
    if (Buffer.byteLength(line) > MAX_NOTICE_BYTES) line = encodeMessage(cutDown(message, cut));
    else break;
  return line;
}
