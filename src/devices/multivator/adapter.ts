import { messageOf } from '../../base/errors.js';
import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Adapter, Observer } from '../device.js';
import { settingWarnings } from './board-settings.js';
import { Poller } from './poller.js';
import { isRefusal, parseRequest, type Request } from './protocol.js';
import { writeSetting } from './queries.js';
import type { Settings, Telemetry } from './schema.js';
import { Refused, Session } from './session.js';

export function connect(link: Link, _settings: Settings, observer: Observer): Adapter<Telemetry> {
  const session = new Session(link, {
    ...observer,
    up() {
      observer.up();
      poller.start();
    },
  });
  const poller = new Poller(session);
  let jog: { request: Request; accepted: Promise<boolean> } | undefined;
  link.on('down', () => {
    poller.stop();
    jog = undefined;
  });

  function halt(): void {
    const ended = jog;
    jog = undefined;
    if (!ended) return;
    // Another client may have changed the mode, which refuses STOP and leaves the hitch driving.
    session.request(ended.request.stopLine!).catch(async () => {
      if (!(await ended.accepted) || !session.ready) return;
      observer.note('STOP was refused, so everything is being made safe');
      if ((await session.makeSafe()) === 'undelivered') link.drop('would not stop');
    });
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
      };
    },
    alarms: () => settingWarnings(poller.settings),
    hold(command) {
      const request = parseRequest(command);
      if (request.line === jog?.request.line) return;
      halt();
      const accepted = session.request(request.line, true).then(
        () => true,
        (error: unknown) => {
          observer.note(`${command}: ${messageOf(error)}`);
          // Only a clear refusal shows that nothing started.
          return !(error instanceof Refused && isRefusal(error.reply));
        },
      );
      jog = { request, accepted };
    },
    halt,
    async execute(command) {
      const { kind, line, setting } = parseRequest(command);
      if (!setting) return session.request(line, kind === 'motion');
      await writeSetting(session, setting.name, setting.value);
      poller.settings[setting.name] = setting.value;
      return [
        `${setting.name} reads back as ${setting.value}`,
        ...settingWarnings({ [setting.name]: setting.value }),
      ].join('; ');
    },
    makeSafe() {
      jog = undefined;
      return session.makeSafe();
    },
    estop() {
      jog = undefined;
      return session.estop();
    },
    dispose() {
      poller.stop();
      session.dispose();
    },
  };
}
