import type { Snapshot } from '../../client/protocol/snapshot.js';
import { titleOf } from '../../devices/index.js';
import type { Notice } from './view.js';

const DELIVERIES = {
  undelivered: 'NOT DELIVERED',
  pending: 'sending',
  acknowledged: 'acknowledged',
  sent: 'sent',
};

/** What a state has to say, most urgent first: the e-stop and how far it got, then alarms. */
export function stateNotices(snapshot: Snapshot, focus?: string): Notice[] {
  const { mode, cause, causes = [], devices, recording, programs = [], warnings = [] } = snapshot;
  const groups = Object.entries(DELIVERIES).flatMap(([delivery, words]) => {
    const titles = devices.filter(({ stop }) => stop?.delivery === delivery).map(({ id }) => titleOf(id));
    const shown = titles.length > 0 && (mode === 'estop' || delivery === 'undelivered');
    return shown ? [`${words}: ${titles.join(', ')}`] : [];
  });
  // The focused device's come first, so that those which do not fit can still be read.
  const alarms = devices
    .toSorted((a, b) => Number(b.id === focus) - Number(a.id === focus))
    .flatMap(({ id, alarms: texts }) => texts.map((text) => `${titleOf(id)}: ${text}`));
  // One that only waits for the operator is covered by the hint, which names the key.
  const refusals = programs.flatMap(({ name, refused }) =>
    refused && !refused.waiting ? [`Refused ${name}'s ${refused.what || 'line'}: ${refused.text}`] : [],
  );
  return [
    ...(mode === 'estop' ? [`E-STOP: ${cause}`] : []),
    ...(groups.length > 0 ? [`${mode === 'estop' ? '' : 'Stop '}${groups.join('  ')}`] : []),
    // The newest comes first, in case there is no room for all.
    ...causes
      .slice(1)
      .reverse()
      .map((later) => `Also E-STOP: ${later}`),
    ...alarms,
  ]
    .map((text): Notice => ({ level: 'alarm', text }))
    .concat([...refusals, ...warnings].map((text) => ({ level: 'warn', text })))
    .concat(recording.warning ? [{ level: 'warn', text: recording.warning }] : []);
}
