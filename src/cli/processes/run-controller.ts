import { messageOf } from '../../base/errors.js';
import { expandHome } from '../../base/folders.js';
import { runLean } from '../../base/lean.js';
import type { Rig } from '../../client/messages.js';
import { type Report, stopReport } from '../../client/report.js';
import { listen } from '../../client/sockets.js';
import type { Settings } from '../../config/schema.js';
import { Controller } from '../../controller/controller.js';
import { Server } from '../../controller/server.js';
import { deviceNamed } from '../../devices/index.js';
import { Slot } from '../../devices/slot.js';
import { startRecording } from '../../recording/recorder.js';

export interface Plan {
  readonly settings: Settings;
  readonly rig: Rig;
  readonly recordFile?: string | undefined;
}

export interface Running {
  readonly controller: Controller;
  readonly socket: string;
  /** Makes safe and ends. Signals and uncaught errors do the same. */
  end(cause: string): void;
  readonly ended: Promise<Report>;
}

/** Makes this process a controller. Nothing is opened until the socket and the recording are in place. */
export async function runController({ settings, rig, recordFile }: Plan): Promise<Running> {
  runLean();
  const controller = new Controller(
    rig.map((entry) => new Slot(deviceNamed(entry.id)!, entry)),
    settings.drive.limit_percent,
  );
  const server = new Server(controller, rig);
  const { socket } = settings.controller;
  const listener = await listen(socket && expandHome(socket), (stream) => server.accept(stream));
  const stopRecording = await startRecording(controller, settings, recordFile).catch((error: unknown) => {
    listener.close();
    throw error;
  });

  let end!: (cause: string) => void;
  let failed = false;
  const ended = new Promise<string>((resolve) => (end = resolve)).then(async (reason) => {
    const stops = stopReport((await controller.close(reason)).devices);
    const outcome = { ok: stops.ok && !failed, report: [...stops.report, ...(await stopRecording())] };
    listener.close();
    await server.close({ reason, ...outcome });
    return outcome;
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const) {
    process.on(signal, () => end(`the controller got ${signal}`));
  }
  // Ctrl+Z in the terminal of `serve` would freeze every timer with the motors running.
  process.on('SIGTSTP', () => {});
  process.on('uncaughtException', (error) => {
    const cause = `the controller failed: ${messageOf(error)}`;
    end(cause);
    if (failed) return;
    failed = true;
    controller.dispatch({ type: 'estop', cause: { type: 'told', text: cause } });
  });
  controller.start();
  return { controller, socket: listener.path, end, ended };
}
