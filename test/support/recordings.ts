/** Recordings for tests: the fixtures, scratch folders, and the MCAP library as a second opinion. */
import { McapIndexedReader, McapWriter, TempBuffer } from '@mcap/core';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadZstd } from '../../src/recording/format/codecs.js';
import { Recording } from '../../src/recording/reader.js';

export const FIXTURES = { 1: 'test/fixtures/recording-v1.mcap', 2: 'test/fixtures/recording-v2.mcap' };
export const zstd = await loadZstd();

/** A folder that is cleared away when the current test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'rec-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function saved(content, folder = scratch()) {
  writeFileSync(join(folder, 'run.mcap'), content);
  return join(folder, 'run.mcap');
}

export function opened(path) {
  const recording = new Recording(path);
  const messages = [...recording.messages()].map(({ topic, timeMs, json }) => ({ topic, timeMs, json }));
  recording.close();
  return { messages, problems: recording.problems, marks: recording.marks };
}

export function libraryReader(content) {
  return McapIndexedReader.Initialize({
    readable: new TempBuffer(content),
    decompressHandlers: { zstd: (bytes, size) => zstd.unpack(bytes, Number(size)) },
  });
}

/** Each message as the library's indexed reader gives it. */
export async function libraryMessages(content) {
  const reader = await libraryReader(content);
  const messages = [];
  for await (const { channelId, logTime, data } of reader.readMessages({ validateCrcs: true })) {
    const { topic } = reader.channelsById.get(channelId);
    messages.push({ topic, timeMs: Number(logTime / 1000n) / 1000, json: Buffer.from(data).toString() });
  }
  return messages;
}

/** A copy made by the library's writer, with its own channel numbers. `metadata` is where ours goes, if at all. */
export async function rewritten(content, { metadata = 'first', keep = () => true, ...options } = {}) {
  const reader = await libraryReader(content);
  const copy = new TempBuffer();
  const writer = new McapWriter({ writable: copy, chunkSize: 100_000, ...options });
  const copyMetadata = async () => {
    for await (const record of reader.readMetadata()) await writer.addMetadata(record);
  };
  await writer.start({ profile: '', library: 'another tool' });
  if (metadata === 'first') await copyMetadata();
  const ids = new Map();
  for (const channel of [...reader.channelsById.values()].toReversed()) {
    const schemaId = await writer.registerSchema(reader.schemasById.get(channel.schemaId));
    ids.set(channel.id, await writer.registerChannel({ ...channel, schemaId }));
  }
  for await (const message of reader.readMessages()) {
    if (keep(reader.channelsById.get(message.channelId).topic))
      await writer.addMessage({ ...message, channelId: ids.get(message.channelId) });
  }
  if (metadata === 'last') await copyMetadata();
  await writer.end();
  return Buffer.from(copy.get());
}
