/** Loads the compressor and builds the schemas. Imported at the first flush, so that start-up does not wait. */
import { yieldTurn } from '../../base/time.js';
import { type Channel, channelsFor } from '../format/channels.js';
import { loadZstd } from '../format/codecs.js';
import type { Header } from '../format/header.js';
import { Encoder } from './encoder.js';
import { type Member, Transcriber } from './transcriber.js';

export interface Encoding {
  /** Each run has its own, and shares the rest. */
  newTranscriber(): Transcriber;
  newFile(header: Header): Encoder;
}

export async function prepare(members: readonly Member[]): Promise<Encoding> {
  const zstd = await loadZstd();
  const channels: Channel[] = [];
  const scanned = members.flatMap(({ device, adapter }) => (adapter?.vehicle?.speedsOf ? [device.id] : []));
  for (const channel of channelsFor(
    members.map(({ device }) => device),
    scanned,
  )) {
    channels.push(channel);
    await yieldTurn();
  }
  return {
    newTranscriber: () => new Transcriber(channels, members),
    newFile: (header) => new Encoder(channels, header, zstd),
  };
}
