/** Says what a board was sent and what came back, and what that suggests. */
import { hex } from '../../base/text.js';
import { type Loaded, profileOf, voiceOf } from '../../devices/board/profile.js';
import { Protocol } from '../../devices/board/protocol.js';
import { replyReader } from '../../devices/board/reader.js';
import { escaped } from '../../devices/board/wording.js';
import type { DeviceSettings } from '../../devices/device.js';
import type { DeviceView } from '../../devices/status.js';
import type { Finding } from './host.js';

const SHOWN_BYTES = 60;
const USUAL_BAUDS = [115_200, 57_600, 38_400, 19_200, 9600];
/** A text board at the right baud rate sends fewer unprintable bytes than this. */
const NOISE_SHARE = 0.1;

/** No other rate is tried, because a command at the wrong rate may read as any other. */
function advice(protocol: Protocol, heard: Buffer, { id, address }: DeviceView): string {
  const { profile, isText } = protocol;
  if (heard.length === 0)
    return `check its power, that TX and RX are crossed, ${isText ? 'line_end' : 'its mode'}, and its baud rate; if it restarts when its port opens, set settle_ms = 2000`;
  const unprintable = heard.toString('latin1').replace(/[ -~\r\n\t]/g, '').length;
  const messages = replyReader(protocol).push(heard);
  if (messages.some(({ message }) => message?.type === 'answer')) return 'it answers, but too late';
  if (isText && unprintable === 0 && !profile.probe)
    return 'to quieten these lines, give them as ack or ignore';
  if (isText ? unprintable <= NOISE_SHARE * heard.length : heard.every((byte) => byte === 0xff))
    return `the baud rate fits, but nothing matches the answer ${profile.probe?.[0]?.answer[0]}; check the probe and line_end`;
  if (address.includes('://')) return `that is noise; set the serial server to the board's baud rate`;
  const [first, ...others] = USUAL_BAUDS.filter((baud) => baud !== profile.baud);
  const how = id === 'board' ? `--board-baud ${first}` : `baud = ${first}`;
  return `that is noise at ${profile.baud} baud; try ${how}, or else ${others.join(', ')}`;
}

export function boardExchange(
  settings: DeviceSettings & Loaded,
  view: DeviceView,
  reads: readonly Uint8Array[],
): Finding[] {
  const protocol = Protocol.of(profileOf(settings));
  const shown = (bytes: Buffer): string =>
    (protocol.isText ? escaped : hex)(bytes.subarray(0, SHOWN_BYTES)) +
    (bytes.length > SHOWN_BYTES ? ' …' : '');
  const [probe, heard] = [Buffer.concat(protocol.probe(0)), Buffer.concat(reads)];
  const fine = voiceOf(protocol.profile) === 'mute' ? view.malformed === 0 : view.link === 'live';
  const lines = [
    `sent the stop   ${shown(Buffer.concat(protocol.stop()))}`,
    ...(probe.length > 0 ? [`sent the probe  ${shown(probe)}`] : []),
    `came back       ${heard.length > 0 ? shown(heard) : 'nothing'}`,
    ...(fine ? [] : [advice(protocol, heard, view)]),
    ...(protocol.profile.watchdog_ms === 0
      ? ['it has no watchdog, so it keeps going if its cable comes out']
      : []),
  ];
  return [['note', `${protocol.profile.title}, ${protocol.profile.baud} baud`, ...lines]];
}
