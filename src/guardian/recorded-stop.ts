import { sleep, until } from '../base/time.js';
import { DeviceSession } from '../devices/device-session.js';
import { type RigEntry } from '../devices/status.js';
import { reportAfterMs } from '../ledger/guardian-protocol.js';
import type { Debt } from '../ledger/record.js';
import { owedStop } from '../safety/owed-stop.js';

/** A stop that is followed at once by a close can be lost. */
const LINGER_MS = 100;

/**
 * Sends an inherited stop with the settings that were recorded with it, ahead of the session's own link.
 * At another baud rate, say, a board that never answers would miss it unnoticed. Once the link has opened the
 * try is short, since the recorded settings may be the wrong ones. The session then sends the stop too.
 */
export async function stopAsRecorded(
  session: DeviceSession,
  recorded: RigEntry,
  { going, owed }: Debt,
  visit = new DeviceSession(session.device, recorded),
): Promise<void> {
  visit.on('link', () =>
    session.explainWait(visit.reason || 'sending an owed stop', visit.opening || visit.link.isOpen),
  );
  visit.link.on('open', () => {
    visit.inherit(going);
    visit.deliver(owed ?? 'safe');
  });
  const opened = new Promise<void>((resolve) => visit.link.once('open', resolve));
  void visit.link.open();
  await opened;
  await until(reportAfterMs([recorded]), () => owedStop(visit.stops) === null);
  await sleep(LINGER_MS);
  // The session's own stop may not cover these, as when a board's profile has lost an extra.
  const parts = going.filter((part) => part !== 'drive');
  if (owedStop(visit.stops) !== null && parts.length > 0)
    session.emit(
      'note',
      `the stop with its earlier settings was not confirmed; check that these are off: ${parts.join(', ')}`,
      'trouble',
    );
  await visit.close();
}
