import { UsageError } from '../base/errors.js';
import { now, within } from '../base/time.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import { withoutSecrets } from '../config/camera.js';
import type { Settings } from '../config/schema.js';
import type { Controller } from '../controller/controller.js';
import { existing, folderOf, managedFolder, MB, namedFile } from './files.js';
import { tap } from './write/tap.js';
import { Writer } from './write/writer.js';

const DISK_TIMEOUT_MS = 300;

/** Copies the writer's state into the controller's snapshot, and logs each change. */
function show(controller: Controller, writer: Writer): void {
  const before = controller.recording;
  const [active, file, warning] = [!writer.obstacle, writer.disk.path, writer.warning];
  if (active === before.active && file === before.file && warning === before.warning) return;
  controller.recording = { active, file, warning };
  if (warning !== null && warning !== before.warning) controller.log('warn', warning);
  if (active && !before.active && before.warning !== null) controller.log('info', 'Recording resumed');
}

/** The line printed at exit. It says "Recorded to" only if nothing of the run is missing. */
function report({ disk, gap, obstacle }: Writer, kept: readonly string[]): string {
  const lost = kept.length < disk.files.length ? 'some of its files have been deleted or moved' : undefined;
  if (kept.length === 0)
    return `Nothing was recorded: ${lost ? 'its file has been deleted or moved' : (gap ?? obstacle ?? 'the run was empty')}`;
  const where = `${kept.at(-1)}${kept.length > 1 ? ` (the last of ${kept.length} files)` : ''}`;
  const cause = gap ?? lost;
  return cause ? `Part of the run is missing: ${cause}. The rest is in ${where}` : `Recorded to ${where}`;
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
  const { enabled, max_file_mb, max_folder_mb, min_free_mb } = settings.recording;
  if (!enabled) return () => Promise.resolve([]);
  const writer = new Writer({
    destination:
      file === undefined
        ? managedFolder(folderOf(settings), max_file_mb * MB, max_folder_mb * MB)
        : namedFile(file),
    settingsJson: JSON.stringify({
      ...settings,
      camera: withoutSecrets(settings.camera),
      robot: controller.robot,
      stated: undefined,
    }),
    maxFileBytes: max_file_mb * MB,
    floorBytes: min_free_mb * MB,
    prepare: async () => (await import('./write/prepare.js')).prepare(controller.sessions),
  });
  if (file !== undefined) {
    await within(DISK_TIMEOUT_MS, writer.disk.idle);
    if (writer.disk.failure) {
      writer.abandon();
      throw new UsageError(`--record: ${writer.disk.failure} (${file})`);
    }
  }

  let latest: Snapshot | undefined;
  tap(controller, writer);
  show(controller, writer);
  void writer.disk.idle.then(() => show(controller, writer));
  controller.on('snapshot', (snapshot) => {
    latest = snapshot;
    show(controller, writer);
  });
  return async () => {
    if (latest) writer.add({ type: 'snapshot', snapshot: latest, last: true, atMs: now() });
    await writer.close();
    const kept = await within(DISK_TIMEOUT_MS, existing(writer.disk.files));
    return [report(writer, kept ?? writer.disk.files)];
  };
}
