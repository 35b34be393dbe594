import { UsageError } from '../base/errors.js';
import { now, within } from '../base/time.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import { REFUSAL_TEXT } from '../client/wording.js';
import { withoutSecrets } from '../config/camera.js';
import type { Settings } from '../config/schema.js';
import type { Controller } from '../controller/controller.js';
import { besideFile, type Destination, existing, folderOf, managedFolder, MB, namedFile } from './files.js';
import type { Encoding } from './write/prepare.js';
import { addPresentState, tap } from './write/tap.js';
import { Writer } from './write/writer.js';

const DISK_TIMEOUT_MS = 300;
const NEW_FILE_TIMEOUT_MS = 1500;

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

/** Records one run after another. At any moment, exactly one writer takes all that happens. */
class Recorder {
  #writer: Writer;
  #latest: Snapshot | undefined;
  /** Set from a request for a new run until the earlier one is closed. */
  #changing: Promise<string> | undefined;
  #ended = false;

  constructor(
    private readonly controller: Controller,
    first: Writer,
    private readonly nextWriter: (name: string | undefined) => Writer,
  ) {
    this.#writer = first;
    tap(controller, { add: (happening) => this.#writer.add(happening) });
    show(controller, first);
    void first.disk.idle.then(() => show(controller, this.#writer));
    controller.on('snapshot', (snapshot) => {
      this.#latest = snapshot;
      show(controller, this.#writer);
    });
  }

  newRun(name: string | undefined, by: string): Promise<string> {
    if (this.#changing) throw new Error('a new run is just being started; try again');
    return (this.#changing = this.#change(name, by).finally(() => (this.#changing = undefined)));
  }

  async end(): Promise<string[]> {
    this.#ended = true;
    const [said] = await Promise.all([this.#close(), this.#changing?.catch(() => {})]);
    return [said];
  }

  /** The present run goes on until the next has its file. */
  async #change(name: string | undefined, by: string): Promise<string> {
    const { controller } = this;
    const next = this.nextWriter(name);
    const answered = await within(
      NEW_FILE_TIMEOUT_MS,
      next.disk.idle.then(() => true),
    );
    const problem = this.#ended ? REFUSAL_TEXT.closing : answered ? next.obstacle : 'the disk is too slow';
    if (problem !== undefined) {
      next.abandon();
      throw new Error(`no new run was started: ${problem}`);
    }
    const before = this.#writer;
    const closed = this.#close();
    this.#writer = next;
    controller.runName = name;
    show(controller, next);
    addPresentState(controller, next);
    controller.publish();
    const started = `Started ${name === undefined ? 'a new run' : `the run "${name}"`}`;
    controller.log('info', `${started} (${by})`);
    const earlier = `The run before: ${(await closed).replace(/^./, (letter) => letter.toLowerCase())}`;
    controller.log(before.gap === undefined ? 'info' : 'warn', earlier);
    return `${started} in ${next.disk.path}. ${earlier}`;
  }

  /** The writer must be given nothing more. Resolves with where its run went. */
  async #close(): Promise<string> {
    const writer = this.#writer;
    if (this.#latest) writer.add({ type: 'snapshot', snapshot: this.#latest, last: true, atMs: now() });
    await writer.close();
    const kept = await within(DISK_TIMEOUT_MS, existing(writer.disk.files));
    return report(writer, kept ?? writer.disk.files);
  }
}

/**
 * Records a controller's runs. Only a `file` that cannot be created is an error; any other trouble
 * is a warning on screen. Resolves with the function that ends the last run and says where it went.
 */
export async function startRecording(
  controller: Controller,
  settings: Settings,
  file: string | undefined,
): Promise<() => Promise<string[]>> {
  const { enabled, max_file_mb, max_folder_mb, min_free_mb } = settings.recording;
  if (!enabled) return () => Promise.resolve([]);
  const settingsJson = JSON.stringify({
    ...settings,
    camera: withoutSecrets(settings.camera),
    robot: controller.robot,
    stated: undefined,
  });
  let encoding: Promise<Encoding> | undefined;
  const writerTo = (named: (file: string) => Destination, name?: string): Writer =>
    new Writer({
      destination:
        file === undefined
          ? managedFolder(folderOf(settings), max_file_mb * MB, max_folder_mb * MB)
          : named(file),
      settingsJson,
      name,
      maxFileBytes: max_file_mb * MB,
      floorBytes: min_free_mb * MB,
      prepare: () =>
        (encoding ??= import('./write/prepare.js').then(({ prepare }) => prepare(controller.sessions))),
    });
  const first = writerTo(namedFile);
  if (file !== undefined) {
    await within(DISK_TIMEOUT_MS, first.disk.idle);
    if (first.disk.failure) {
      first.abandon();
      throw new UsageError(`--record: ${first.disk.failure} (${file})`);
    }
  }
  const recorder = new Recorder(controller, first, (name) => writerTo(besideFile, name));
  controller.newRun = (name, by) => recorder.newRun(name, by);
  return () => recorder.end();
}
