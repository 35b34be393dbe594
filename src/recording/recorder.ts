import { defaultRecordingFolder, expandHome } from '../base/folders.js';
import type { Settings } from '../config/schema.js';
import type { Controller } from '../controller/controller.js';
import type { Snapshot } from '../client/snapshot.js';
import { UsageError } from '../base/errors.js';
import { asBuffer } from '../base/text.js';
import { now, within } from '../base/time.js';
import { channelsFor } from './channels.js';
import { managedFolder, MB, namedFile } from './files.js';
import { Writer } from './writer.js';

/** Unchanged state is written again this often, so that replay can start anywhere. */
const KEYFRAME_MS = 1000;
const OPEN_TIMEOUT_MS = 300;

function tap(controller: Controller, writer: Writer): void {
  const add = (topic: string, message: object): void => writer.add(topic, JSON.stringify(message));
  const latest = new Map<string, { json: string; atMs: number }>();
  const addChanged = (topic: string, message: unknown, repeatMs: number): void => {
    const json = JSON.stringify(message);
    const last = latest.get(topic);
    if (last?.json === json && now() - last.atMs < repeatMs) return;
    latest.set(topic, { json, atMs: now() });
    writer.add(topic, json);
  };

  controller.on('snapshot', (snapshot: Snapshot) => {
    const { mode, cause, limitPercent, driven } = snapshot;
    addChanged('/safety', { mode, cause, limitPercent, driven }, Infinity);
    const devices = snapshot.devices.map(({ telemetry, ...status }) => {
      addChanged(`/${status.id}/telemetry`, telemetry, KEYFRAME_MS);
      return status;
    });
    addChanged('/status', { ...snapshot, devices }, KEYFRAME_MS);
  });
  controller.on('log', (entry) => add('/events', entry));
  controller.on('estop', (cause) => add('/estops', { cause }));
  controller.on('marker', (by) => add('/markers', { by }));
  controller.on('command', (command) => add('/commands', command));
  controller.on('request', (request, by, refusal) => {
    if (request.type === 'alive' || request.type === 'wire') return;
    const motion = 'motion' in request ? request.motion : {};
    add('/intents', {
      by,
      ...request,
      ...motion,
      refusal,
      motion: undefined,
      id: undefined,
      atMs: undefined,
      force: undefined,
    });
  });
  for (const slot of controller.slots) {
    const raw = (direction: string) => (bytes: Uint8Array) =>
      writer.add(
        `/${slot.device.id}/raw`,
        `{"direction":"${direction}","data":"${asBuffer(bytes).toString('base64')}"}`,
      );
    slot.link.on('sent', raw('tx')).prependListener('data', raw('rx'));
    slot.on('link', () => add(`/${slot.device.id}/link`, { link: slot.state, reason: slot.reason }));
  }
}

/**
 * Records a controller's run. Only a `file` that cannot be created is an error; any other trouble
 * is a warning on screen. Resolves with the function that ends it and says where it went.
 */
export async function startRecording(
  controller: Controller,
  settings: Settings,
  file: string | undefined,
): Promise<() => Promise<string[]>> {
  const { enabled, folder = defaultRecordingFolder(), max_file_mb, max_folder_mb } = settings.recording;
  if (!enabled) return () => Promise.resolve([]);
  const writer = new Writer({
    destination:
      file === undefined
        ? managedFolder(expandHome(folder), max_file_mb * MB, max_folder_mb * MB)
        : namedFile(file),
    channels: channelsFor(controller.slots.map(({ device }) => device)),
    settingsJson: JSON.stringify(settings),
    maxFileBytes: max_file_mb * MB,
  });
  await within(OPEN_TIMEOUT_MS, writer.opened);
  if (file !== undefined && writer.failure) {
    await writer.close();
    throw new UsageError(`--record ${writer.failure}`);
  }

  const show = (): void => {
    const { warning } = writer;
    const isNews = warning !== null && warning !== controller.recording.warning;
    controller.recording = { active: !writer.failure, file: writer.file, warning };
    if (isNews) controller.log('warn', warning);
  };
  show();
  controller.on('snapshot', show);
  tap(controller, writer);
  return async () => {
    await writer.close();
    const where = `Recorded to ${writer.file}${writer.parts > 1 ? ` (the last of ${writer.parts} files)` : ''}`;
    return [...(writer.file ? [where] : []), ...(writer.warning ? [writer.warning] : [])];
  };
}
