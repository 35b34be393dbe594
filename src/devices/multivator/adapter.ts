import { messageOf } from '../../base/errors.js';
import { round } from '../../base/range.js';
import { asBuffer, printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Delivery, Observer, Wiring } from '../device.js';
import { settingWarnings } from './board-settings.js';
import { Poller } from './poller.js';
import { NOTHING_PROCESSED, withMessage } from './processed.js';
import { DEFAULT_PORT, inWords, isRefusal, parseRequest, partOf, type Request } from './protocol.js';
import { writeSetting } from './queries.js';
import type { Settings, Telemetry } from './schema.js';
import { Refused, Session } from './session.js';

export const wiring: Wiring<Settings, Telemetry, Request> = {
  kind: 'multivator',
  title: 'Multivator',
  defaultPort: DEFAULT_PORT,
  parse: parseRequest,
  inWords,
  describe: (frame) => printable(textOf(frame)) || 'accepted',
  isRoutine: (frame, direction) =>
    direction === 'tx'
      ? /^(GetState|KeepAlive)/.test(textOf(frame))
      : textOf(frame) !== '' && !isRefusal(textOf(frame)),
  connect,
};

function textOf(frame: Uint8Array): string {
  return asBuffer(frame).toString('latin1').trimEnd();
}

function isDriven({ sprayers, tillers, hitch }: NonNullable<Telemetry['state']>): boolean {
  return sprayers.some(({ on }) => on) || [hitch, ...tillers].some(({ target }) => target !== 'STOP');
}

function connect(link: Link, _settings: Settings, observer: Observer): Adapter<Telemetry, Request> {
  const session = new Session(link, {
    ...observer,
    up() {
      observer.up();
      poller.start();
    },
  });
  const poller = new Poller(session, () => !jog && commandedAt === undefined);
  let jog: { request: Request; accepted: Promise<boolean> } | undefined;
  /** When we last started something that keeps going by itself, such as a sprayer. Making safe clears it. */
  let commandedAt: number | undefined;
  /** Jogs whose STOP the board has not acknowledged. */
  const halts = new Set<object>();
  let processed = NOTHING_PROCESSED;
  link.on('down', () => {
    poller.stop();
    if (jog) halts.add(jog);
    jog = undefined;
  });

  function halt(): void {
    const ended = jog;
    jog = undefined;
    if (!ended) return;
    halts.add(ended);
    void session.deliver([ended.request.stopLine!]).then(async (delivery) => {
      if (delivery === 'acknowledged' || !(await ended.accepted)) return void halts.delete(ended);
      if (!session.ready) return;
      // Another client may have changed the mode, which refuses STOP and leaves the hitch driving.
      observer.note('STOP was not accepted, so everything is being made safe');
      if ((await stopAll(() => session.makeSafe())) === 'undelivered') link.drop('would not stop');
    });
  }

  async function stopAll(send: () => Promise<Delivery>): Promise<Delivery> {
    const covered = { commandedAt, halts: [...halts] };
    jog = undefined;
    const delivery = await send();
    if (delivery === 'undelivered') return delivery;
    if (commandedAt === covered.commandedAt) commandedAt = undefined;
    for (const ended of covered.halts) halts.delete(ended);
    return delivery;
  }

  return {
    telemetry() {
      const ageMs = now() - poller.stateAt;
      const { watchdogMs, sentAt, roundTripMs } = session;
      return {
        state: poller.state,
        staleS: poller.state && ageMs > 1000 ? round(ageMs / 1000) : null,
        settings: { ...poller.settings },
        watchdogLeftMs: watchdogMs === null ? null : round(Math.max(0, watchdogMs - (now() - sentAt)), -2),
        roundTripMs: round(roundTripMs),
        processed,
      };
    },
    alarms: () => settingWarnings(poller.settings),
    hold(request) {
      if (request.line === jog?.request.line) return;
      halt();
      const accepted = session.request(request.line, true).then(
        () => true,
        (error: unknown) => {
          observer.note(`${inWords(request)}: ${messageOf(error)}`);
          // Only a clear refusal shows that nothing started.
          return !(error instanceof Refused && isRefusal(error.reply));
        },
      );
      jog = { request, accepted };
    },
    halt,
    async execute({ kind, line, setting, digits }) {
      if (kind === 'motion') commandedAt = now();
      if (!setting) {
        const reply = await session.request(line, kind === 'motion');
        if (digits !== undefined) processed = withMessage(processed, digits, Date.now());
        return reply;
      }
      await writeSetting(session, setting.name, setting.value);
      poller.settings[setting.name] = setting.value;
      return [
        `${setting.name} reads back as ${setting.value}`,
        ...settingWarnings({ [setting.name]: setting.value }),
      ].join('; ');
    },
    stops: {
      send: (kind) => stopAll(() => (kind === 'estop' ? session.estop() : session.makeSafe())),
      partsOf: (motion) => ('command' in motion ? [partOf(motion.command)] : []),
      leftOn: () =>
        commandedAt !== undefined &&
        (commandedAt >= poller.askedAt ||
          !poller.state ||
          poller.state.mode === 'Processing' ||
          isDriven(poller.state)),
      seenMoving: (stoppedAtMs) =>
        poller.askedAt > stoppedAtMs && poller.state !== null && isDriven(poller.state),
      halting: () => halts.size > 0,
    },
    close() {
      poller.stop();
      session.dispose();
    },
  };
}
