/** A file's header, time span and topics, read from its summary where possible. `runs` lists these. */
import { MCAP_MAGIC, Opcode } from '@mcap/core';
import { RECORD_HEAD } from './sizes.js';
import { Contents, DEFINITIONS, MAX_DEFINITION_BYTES } from './contents.js';
import { Part } from './part.js';
import { MAX_TIME_MS, parseRecord, toMs, u64 } from './records.js';
import { Source } from './source.js';

const FOOTER_BYTES = RECORD_HEAD + 20 + MCAP_MAGIC.length;

export interface Outline {
  readonly path: string;
  readonly header: Contents['header'];
  readonly startMs: number;
  readonly endMs: number;
  readonly topics: readonly string[];
  readonly estops: number;
  /** Undefined for a file from before `/stops`, where only `stopsOf` can tell. */
  readonly forcedStops: number | undefined;
}

/** Reads consecutive definition records from offset `from`, and returns the first other record. */
function learnFrom(source: Source, from: number, contents: Contents): Buffer {
  for (let offset = from; ;) {
    const head = source.read(offset, RECORD_HEAD);
    const opcode: Opcode = head[0]!;
    const bytes = source.read(offset, Math.min(MAX_DEFINITION_BYTES, RECORD_HEAD + u64(head, 1)));
    if (!DEFINITIONS.includes(opcode) || !contents.learn(bytes)) return bytes;
    offset += bytes.length;
  }
}

/** From the statistics of a file that was closed properly and starts with our header. */
function fromSummary(path: string): Outline | undefined {
  const source = new Source(path);
  try {
    const footer = source.read(Math.max(0, source.size - FOOTER_BYTES), FOOTER_BYTES);
    if (footer[0] !== Number(Opcode.FOOTER) || !footer.subarray(-8).equals(Buffer.from(MCAP_MAGIC)))
      return undefined;
    const summaryAt = u64(footer, RECORD_HEAD);
    const contents = new Contents();
    learnFrom(source, MCAP_MAGIC.length, contents);
    contents.checkVersion();
    const statistics = parseRecord(learnFrom(source, summaryAt, contents));
    if (contents.header.version === undefined || statistics?.type !== 'Statistics') return undefined;
    const [startMs, endMs] = [toMs(statistics.messageStartTime), toMs(statistics.messageEndTime)];
    if (statistics.messageCount === 0n || startMs > endMs || endMs >= MAX_TIME_MS) return undefined;
    const count = (topic: string): number =>
      Number([...statistics.channelMessageCounts].find(([id]) => contents.topicOf(id) === topic)?.[1] ?? 0);
    return {
      path,
      header: contents.header,
      startMs,
      endMs,
      topics: contents.topics,
      estops: count('/estops'),
      forcedStops: contents.topics.includes('/stops') ? count('/stops') : undefined,
    };
  } catch {
    // The caller then scans the whole file, which reports what is wrong.
    return undefined;
  } finally {
    source.close();
  }
}

export function outlineOfPart({ path, contents, startMs, endMs, marks, forced }: Part): Outline {
  const estops = marks.filter(({ channel }) => channel.topic === '/estops').length;
  const { header, topics } = contents;
  const forcedStops = topics.includes('/stops') ? forced.length : undefined;
  return { path, header, startMs, endMs, topics, estops, forcedStops };
}

/** Throws for a file that is not a readable recording. */
export function outlineOf(path: string): Outline {
  const quick = fromSummary(path);
  if (quick) return quick;
  const part = new Part(path);
  part.close();
  return outlineOfPart(part);
}

export function devicesIn(topics: readonly string[]): string[] {
  return topics.flatMap((topic) => /^\/(.+)\/telemetry$/.exec(topic)?.[1] ?? []);
}
