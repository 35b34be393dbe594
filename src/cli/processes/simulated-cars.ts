/** The cars of `fleet --sim N`: a controller each, one process for all their simulators, and a program each. */
import { indexes } from '../../base/range.js';
import { Attachment } from '../../client/attachment.js';
import { Client } from '../../client/client.js';
import type { Rig } from '../../client/protocol/messages.js';
import { dialSocket } from '../../client/protocol/sockets.js';
import { wantedRig } from '../../config/devices.js';
import { resolveSettings } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import { startLapper } from '../../fleet/lapper.js';
import type { Source } from '../../fleet/robot.js';
import { startController, withSimulators } from './launch.js';

const KIND = 'kmc';

/**
 * Each is named after its row, from `first` on. Of the user's settings they take only those for driving and
 * recording, since the rest describes a real robot.
 */
export function simulatedCars(count: number, first: number, { drive, recording }: Settings): Source[] {
  const plain = resolveSettings({}, 'the defaults', { [KIND]: 'sim' });
  const names = indexes(count).map((index) => `car${first + index}`);
  let hosted: Promise<Rig> | undefined;
  return names.map((robot, index) => ({
    place: `sim${first + index}`,
    async connect({ name }) {
      hosted ??= withSimulators(names.map((id) => ({ ...wantedRig(plain)[0]!, id })));
      const rig = [{ ...(await hosted)[index]!, id: KIND }];
      const { started, end } = await startController({
        settings: { ...plain, drive, recording, robot },
        rig,
      });
      try {
        if ('error' in started) throw new Error(started.error);
        await startLapper(started.socket, KIND, index + 1);
        const client = Object.assign(new Client(await dialSocket(started.socket)), { name });
        return new Attachment(await client.greet(false), { endOwned: end });
      } catch (error) {
        end();
        throw error;
      }
    },
  }));
}
