import type { Snapshot } from '../../src/client/protocol/snapshot.js';
import { DEVICES, digitOf } from '../../src/devices/index.js';
import { battlecreekPanel } from './battlecreek/index.js';
import { boardPanel } from './board/index.js';
import { kmcPanel } from './kmc/index.js';
import { multivatorPanel } from './multivator/index.js';
import type { Panel } from './panel.js';
import { rosPanel } from './ros/index.js';
import { suspensionPanel } from './suspension/index.js';

/** A panel for each kind of device, in the order of DEVICES. */
export const PANELS: readonly Panel[] = [
  suspensionPanel,
  multivatorPanel,
  kmcPanel,
  battlecreekPanel,
  rosPanel,
  boardPanel,
];

export interface Identity {
  readonly title: string;
  /** The key that focuses it. */
  readonly key: string;
  readonly panel: Panel;
  readonly vehicle: boolean;
  /** Whether its track can be estimated. */
  readonly tracked: boolean;
}

/** The one place where the screen finds out what a device is. */
export function identify({ devices }: Snapshot, id: string): Identity {
  const named = devices.find((device) => device.id === id)?.kind ?? id;
  const index = DEVICES.findIndex(({ kind }) => kind === named);
  const kind = DEVICES[index]!;
  return {
    title: id === kind.id ? kind.title : `${id} (${kind.title})`,
    key: digitOf(id, devices) ?? '',
    panel: PANELS[index]!,
    vehicle: !!kind.vehicle,
    tracked: !!kind.travel,
  };
}
