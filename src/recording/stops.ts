/** The one definition of a stop worth listing, for the timeline, `runs` and `report`. */
import * as z from 'zod';
import { status, type Status } from '../client/protocol/snapshot.js';
import { safeText } from '../devices/fields.js';
import { deviceLeading, stopInLog } from './read/logged-stops.js';
import { contentOf, type Message, type Recording } from './reader.js';

export interface ListedStop {
  /** On the run's timeline, as `Message.timeMs`. */
  readonly timeMs: number;
  readonly kind: 'estop' | 'forced';
  /** For code to act on: `estop`, `program-silent`, `device-lost`, `obstacle` and so on. More may be added. */
  readonly reason: string;
  /** In words, and safe for a terminal. */
  readonly cause: string;
  /** The console, script or program that caused it, by acting or by failing. */
  readonly actor?: string | undefined;
  /** The device that was lost, or whose motion was ended. */
  readonly device?: string | undefined;
}

const optionalText = safeText.optional();
const stored = z.object({ cause: safeText, reason: optionalText, actor: optionalText, device: optionalText });
const logged = z.object({ text: safeText });

/** The state is written every second. */
const STATE_WITHIN_MS = 1200;
/** In an older log, a console tells of a stall that the controller has acted on once the link is back. */
const ECHO_WITHIN_MS = 1500;

function statusBefore(recording: Recording, timeMs: number): Status | undefined {
  let last: Message | undefined;
  for (const message of recording.messages(timeMs - STATE_WITHIN_MS, (topic) => topic === '/status')) {
    if (message.timeMs >= timeMs) break;
    last = message;
  }
  return last && status.safeParse(contentOf(last)).data;
}

/** Before release 0.2.0 an e-stop had only its text, which left out the sender if that one held control. */
function fromEstopText(recording: Recording, timeMs: number, cause: string): ListedStop {
  const stop = { timeMs, kind: 'estop', reason: 'estop', cause } as const;
  if (/, latched since \d/.test(cause)) return { ...stop, reason: 'restored' };
  const device = deviceLeading(cause, recording.deviceIds);
  if (device) return { ...stop, reason: 'device-lost', device };
  if (cause.startsWith('the controller failed')) return stop;
  return { ...stop, actor: /^.* by (.+)$/.exec(cause)?.[1] ?? statusBefore(recording, timeMs)?.holder?.name };
}

function stopIn(recording: Recording, message: Message): ListedStop | undefined {
  const { timeMs, topic } = message;
  if (topic === '/events') {
    const text = logged.safeParse(contentOf(message)).data?.text ?? '';
    const stop = stopInLog(text, recording.deviceIds, () => statusBefore(recording, timeMs));
    return stop && { timeMs, kind: 'forced', ...stop };
  }
  const { cause, reason, ...who } = stored.safeParse(contentOf(message)).data ?? { cause: 'unknown' };
  if (topic === '/stops') return { timeMs, kind: 'forced', reason: reason ?? 'other', cause, ...who };
  return reason ? { timeMs, kind: 'estop', reason, cause, ...who } : fromEstopText(recording, timeMs, cause);
}

/**
 * Every e-stop and every forced stop of a run, in order. A key let go, the operator's own stop and disarm keys,
 * and quitting are none. It reads only the chunks near a stop.
 */
export function stopsOf(recording: Recording): ListedStop[] {
  const stops = recording.stopMessages.flatMap((message) => stopIn(recording, message) ?? []);
  stops.sort((a, b) => a.timeMs - b.timeMs);
  if (recording.channels.some(({ topic }) => topic === '/stops')) return stops;
  return stops.filter(({ reason, timeMs }, index) => {
    const last = stops[index - 1];
    return !(reason === 'paused' && last?.reason === 'lapsed' && timeMs - last.timeMs < ECHO_WITHIN_MS);
  });
}
