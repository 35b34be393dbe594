/** The guardian listens to its controller. When that ends or freezes, it sends the owed stops and reports. */
import { createServer } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { messageOf } from '../base/errors.js';
import { LineSplitter } from '../base/lines.js';
import { sleep, until } from '../base/time.js';
import { reportPaths } from '../client/protocol/sockets.js';
import type { DeviceDebt } from '../ledger/device-debt.js';
import {
  EXIT_LIMIT_MS,
  type GuardianReport,
  type GuardianMessage,
  reportAfterMs,
  undelivered,
} from '../ledger/guardian-protocol.js';
import { owesStop } from '../ledger/record.js';
import { addToRecording, noteSteps, stopFor } from './afterword.js';
import { StopDelivery } from './stop-delivery.js';
import { loadAll, sessionFor } from './load-device.js';
import { vitalsOf, Watch } from './watch.js';

const MAX_MESSAGE_BYTES = 64 * 1024;
/** How long the report of a death stays on offer to the controller's clients. */
const SERVE_REPORT_MS = 1500;

interface Heard {
  deviceDebts: readonly DeviceDebt[];
  recording?: string | undefined;
  ending: boolean;
  froze: boolean;
}

/** Resolves when its input ends, or as soon as it has had to kill the controller. */
function listen(input: Readable, output: Writable, pid: number | undefined): Promise<Heard> {
  const heard: Heard = { deviceDebts: [], ending: false, froze: false };
  return new Promise((resolve) => {
    const kill = (): void => {
      // Only while it is the parent is the pid sure to be the controller's.
      if (process.ppid === pid) process.kill(pid, 'SIGKILL');
      heard.froze = true;
      // A process that hangs in the kernel takes its time to die, and the stops cannot wait for that.
      setTimeout(() => resolve(heard), 50);
    };
    const watch = new Watch(() => vitalsOf(pid!), kill);
    const lines = new LineSplitter(MAX_MESSAGE_BYTES);
    const obey = (message: GuardianMessage): void => {
      if (message.type === 'accounts') {
        const first = heard.deviceDebts.length === 0;
        heard.deviceDebts = message.accounts;
        heard.recording = message.recording;
        if (first && pid !== undefined)
          void loadAll(message.accounts.map(({ entry }) => entry)).then((failures) =>
            output.write(`${JSON.stringify(failures)}\n`),
          );
      } else if (message.type === 'beat') {
        watch.heard(message.going);
        if (message.echo) output.write('\n');
      } else {
        heard.ending = true;
        setTimeout(kill, EXIT_LIMIT_MS);
      }
    };
    input.on('data', (chunk: Buffer) => {
      for (const line of lines.push(chunk)) if (line) obey(JSON.parse(String(line)) as GuardianMessage);
    });
    input.on('error', () => {});
    input.on('close', () => {
      watch.heard(false);
      resolve(heard);
    });
  });
}

async function reportOn(
  due: readonly DeviceDebt[],
  started: readonly PromiseSettledResult<StopDelivery>[],
): Promise<Omit<GuardianReport, 'froze'>> {
  const deliveries = started.flatMap((start) => (start.status === 'fulfilled' ? start.value : []));
  await until(reportAfterMs(due.map(({ entry }) => entry)), () => deliveries.every(({ settled }) => settled));
  const failed = started.flatMap((start, index) => {
    if (start.status === 'fulfilled') return [];
    const { entry, debt } = due[index]!;
    const reason = `the guardian cannot stop it: ${messageOf(start.reason)}; use the hardware e-stop`;
    return undelivered(entry, debt.owed ?? 'safe', reason);
  });
  return {
    stops: [...deliveries.flatMap(({ outcome }) => outcome ?? []), ...failed],
    abandoned: failed.map(({ id }) => id),
    unsaved: deliveries.flatMap(({ deviceDebt, problem }) =>
      problem ? { id: deviceDebt.entry.id, problem } : [],
    ),
  };
}

/** Offers the report to the clients of a controller that left without a word. */
async function serve(pid: number, report: Promise<string>): Promise<void> {
  const server = createServer((socket) => {
    socket.on('error', () => {});
    void report.then((text) => socket.end(text));
  });
  server.on('error', () => {}).listen(reportPaths(pid)[0]);
  await report;
  await sleep(SERVE_REPORT_MS);
  server.close();
}

/** With a pid it watches that controller. Without, it was summoned to pay, and reports on `output`. */
export async function guard(input: Readable, output: Writable, pid: number | undefined): Promise<void> {
  output.on('error', () => {});
  const { deviceDebts, recording, ending, froze } = await listen(input, output, pid);
  // From here on nobody would replace it, so one device's fault must not end the stops of the others.
  process.on('uncaughtException', () => {});
  const due = deviceDebts.filter(({ debt, saved }) => owesStop(debt) || !saved);
  const stop = stopFor(due, froze);
  const started = await Promise.allSettled(
    due.map(async (deviceDebt) => {
      const session = await sessionFor(deviceDebt.entry);
      noteSteps(session, deviceDebt.entry.id, stop);
      return new StopDelivery(deviceDebt, session);
    }),
  );
  const report = reportOn(due, started).then((facts) => `${JSON.stringify({ froze, ...facts })}\n`);
  const told =
    pid === undefined
      ? report.then((text) => new Promise((resolve) => output.write(text, resolve)))
      : (froze || !ending) && serve(pid, report);
  const isForced = (froze || !ending) && due.some(({ debt }) => owesStop(debt));
  await Promise.allSettled([
    told,
    isForced && recording !== undefined && report.then(() => addToRecording(recording, stop)),
    ...started.map((start) => start.status === 'fulfilled' && start.value.done),
  ]);
}
