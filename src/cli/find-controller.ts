import type { Settings } from '../config/schema.js';
import { Client } from '../client/client.js';
import { dialSocket, findControllers } from '../client/protocol/sockets.js';
import { codeOf, UsageError } from '../base/errors.js';
import { realpathSync } from 'node:fs';

const START_ONE = 'start one with "roverdeck serve" or "roverdeck"';

/** The socket of the controller that the settings name, or of the only one running. */
export async function chooseSocket({
  controller: { socket },
}: Pick<Settings, 'controller'>): Promise<string> {
  if (socket !== undefined) return socket;
  const found = await findControllers();
  if (found.length === 0) throw new Error(`no controller is running; ${START_ONE}`);
  if (found.length > 1) throw severalControllers(found);
  return found[0]!;
}

export function severalControllers(paths: readonly string[]): UsageError {
  return new UsageError(
    `several controllers are running; choose with --socket ${paths.map((path) => realpathSync(path)).join(' or ')}`,
  );
}

export async function dial(path: string): Promise<Client> {
  try {
    return new Client(await dialSocket(path));
  } catch (error) {
    const forbidden = codeOf(error) === 'EACCES';
    throw new Error(
      forbidden
        ? `${path} belongs to another user; log in as that user`
        : `no controller listens on ${path}; ${START_ONE}`,
      { cause: error },
    );
  }
}
