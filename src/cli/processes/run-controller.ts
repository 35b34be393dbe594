import type { Socket } from 'node:net';
import { messageOf } from '../../base/errors.js';
import { setV8Flags } from '../../base/v8-flags.js';
import { now, within } from '../../base/time.js';
import type { Rig } from '../../client/protocol/messages.js';
import { guardedReport, type Report, stopsOf } from '../../client/recovery/report.js';
import { listen } from '../../client/protocol/sockets.js';
import { robotOf, type Settings } from '../../config/schema.js';
import { Controller } from '../../controller/controller.js';
import { Server } from '../../controller/server.js';
import { deviceOf, kindOf } from '../../devices/index.js';
import { DeviceSession } from '../../devices/device-session.js';
import { identityOf, NO_IDENTITY, refuseShared } from '../../devices/identity.js';
import { watchOtherDebts } from '../../guardian/other-debts.js';
import { withFullPath } from '../../ledger/device-debt.js';
import { LedgerUpdater } from '../../guardian/ledger-updater.js';
import { GuardianClient } from '../../guardian/guardian-client.js';
import { type Identified, Ledger } from '../../ledger/ledger.js';
import { EXIT_LIMIT_MS } from '../../ledger/guardian-protocol.js';
import { owesStop } from '../../ledger/record.js';
import { startRecording } from '../../recording/recorder.js';

/** Out of the way of a console's first frame. A request to arm starts it sooner. */
const GUARDIAN_AFTER_MS = 400;
/** Clients wait this long, at most, for the warnings of what other devices are owed. */
const OTHER_DEBTS_MS = 500;
/** The shares of EXIT_LIMIT_MS: the stops and links by the first, the files by the second. */
const LINKS_CLOSED_MS = 1900;
const FILES_CLOSED_MS = 2500;

export interface Plan {
  readonly settings: Settings;
  readonly rig: Rig;
  readonly recordFile?: string | undefined;
  /** Motion may follow at once, so the guardian starts with the controller. */
  readonly guardAtOnce?: boolean;
}

export interface Running {
  readonly controller: Controller;
  readonly socket: string;
  /** Makes safe and ends. Signals and uncaught errors do the same. */
  end(cause: string): void;
  readonly ended: Promise<Report>;
}

/** Makes safe and closes all in bounded time. Whatever is still owed after that stays with the guardian. */
async function windUp(
  controller: Controller,
  ledger: Ledger,
  stopRecording: () => Promise<string[]>,
  reason: string,
): Promise<Report> {
  const startedAt = now();
  const { devices } = (await within(LINKS_CLOSED_MS, controller.close(reason))) ?? controller.snapshot();
  const leftMs = startedAt + FILES_CLOSED_MS - now();
  const [recorded] = await Promise.all([within(leftMs, stopRecording()), within(leftMs, ledger.writeAll())]);
  const stops = guardedReport({ stops: stopsOf(devices), unsaved: [] });
  const more = [
    ...(recorded ?? ['The recording was not closed in time.']),
    ...(ledger.warning ? [ledger.warning] : []),
  ];
  return { ...stops, report: [...stops.report, ...more] };
}

/** Throws if two devices turn out to be one, now that their hosts have been looked up. */
async function identify(rig: Rig): Promise<Identified[]> {
  const devices = await Promise.all(
    rig.map(async (entry) => {
      const wiring = kindOf(entry)!;
      return {
        entry,
        wiring,
        identity: entry.simulated ? NO_IDENTITY : await identityOf(wiring, entry.settings),
      };
    }),
  );
  refuseShared(devices.map(({ entry, wiring, identity }) => ({ id: entry.id, kind: wiring.kind, identity })));
  return devices;
}

/** Opens no link. Throws a UsageError for settings that only an adapter can find fault with. */
function controllerFor(rig: Rig, settings: Settings): Controller {
  const sessions = rig.map((entry) => new DeviceSession(deviceOf(entry)!, entry));
  return new Controller(sessions, settings.drive.limit_percent, settings.program, settings);
}

/** Makes this process a controller. No link opens until the socket, the ledger and the recording are in place. */
export async function runController({ settings, rig, recordFile, guardAtOnce }: Plan): Promise<Running> {
  setV8Flags();
  // It listens before it claims, so that `estop` can find whoever holds a claim. Callers wait until it is ready.
  const early: Socket[] = [];
  let accept = (stream: Socket): unknown => early.push(stream.on('error', () => {}));
  const { socket } = settings.controller;
  const listener = await listen(socket, (stream) => accept(stream));
  const giveUp = (error: unknown): never => {
    listener.close();
    throw error;
  };
  const devices = await identify(rig).catch(giveUp);
  const controller = await Promise.resolve()
    .then(() => controllerFor(rig, settings))
    .catch(giveUp);
  const ledger = await Ledger.open(devices).catch(giveUp);
  const guardian = new GuardianClient(() => ledger.deviceDebts);
  // An earlier guardian gives way as soon as the ledger names this process, which may yet fail to start.
  if (ledger.deviceDebts.some(({ debt }) => owesStop(debt))) guardian.ensure();
  controller.robot = robotOf(settings);
  const stopRecording = await startRecording(controller, settings, recordFile).catch(giveUp);
  const server = new Server(
    controller,
    devices.map(({ entry, identity }) => withFullPath(entry, identity.names)),
    settings.camera,
  );
  const updater = new LedgerUpdater(controller, ledger, guardian);
  controller.on('snapshot', ({ recording }) => guardian.setRecording(recording.file ?? undefined));
  const guardLater = setTimeout(() => guardian.ensure(), guardAtOnce ? 0 : GUARDIAN_AFTER_MS);

  let end!: (cause: string) => void;
  let failed = false;
  const ended = new Promise<string>((resolve) => (end = resolve)).then(async (reason) => {
    clearTimeout(guardLater);
    guardian.ending();
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), EXIT_LIMIT_MS).unref();
    const report = await windUp(controller, ledger, stopRecording, reason);
    const outcome = { ...report, ok: report.ok && !failed };
    listener.close();
    await server.close({ reason, ...outcome });
    return outcome;
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGQUIT'] as const) {
    process.on(signal, () => end(`the controller got ${signal}`));
  }
  // `serve` outlasts the login that started it, and Ctrl+Z there would freeze every timer with the motors running.
  for (const signal of ['SIGHUP', 'SIGTSTP'] as const) process.on(signal, () => {});
  process.on('uncaughtException', (error) => {
    const cause = `the controller failed: ${messageOf(error)}`;
    end(cause);
    if (failed) return;
    failed = true;
    controller.dispatch({ type: 'estop', cause: { type: 'told', text: cause } });
  });
  updater.restore();
  controller.start();
  await within(
    OTHER_DEBTS_MS,
    watchOtherDebts(devices, (lines) => updater.showOthers(lines)),
  );
  accept = (stream) => server.accept(stream);
  for (const stream of early.splice(0)) if (!stream.destroyed) accept(stream);
  return { controller, socket: listener.path, end, ended };
}
