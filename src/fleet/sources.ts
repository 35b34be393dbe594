/** The ways to reach a robot's controller. */
import { basename } from 'node:path';
import { codeOf, fileProblem, messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { sleep } from '../base/time.js';
import { Attachment } from '../client/attachment.js';
import { Client } from '../client/client.js';
import { dialSocket } from '../client/protocol/sockets.js';
import { attachThroughSsh } from '../client/ssh/remote.js';
import type { Host } from '../client/ssh/ssh.js';
import type { WithAskpass } from './askpass.js';
import type { Logins } from './logins.js';
import type { Source } from './robot.js';
import { throttle, throttled } from './throttle.js';

const MAX_PLACE = 40;
/** Starting a process blocks this one for some ms, so many at once would hold up a Space. */
const BETWEEN_STARTS_MS = 15;

let nextTurn = Promise.resolve();

export function socketSource(path: string): Source {
  return {
    place: printable(basename(path, '.sock'), MAX_PLACE),
    async connect({ name }) {
      const socket = await dialSocket(path).catch((error: unknown) => {
        const absent = codeOf(error) === 'ENOENT' || codeOf(error) === 'ECONNREFUSED';
        throw new Error(absent ? `no controller listens on ${path}` : fileProblem(path, error));
      });
      // This console holds the e-stop for every robot, so a full controller must let it in.
      const client = Object.assign(new Client(throttled(socket), path), { name });
      return new Attachment(await client.greet(false, undefined, true));
    },
  };
}

export function sshSource(target: Host, logins: Logins, withAskpass: WithAskpass): Source {
  const place = printable(target.host, MAX_PLACE);
  return {
    place,
    async connect({ name, signal, tell }) {
      await (nextTurn = nextTurn.then(() => sleep(BETWEEN_STARTS_MS)));
      signal.throwIfAborted();
      try {
        return await withAskpass(logins.asker(place), (env) =>
          attachThroughSsh(target, [], tell, { name, signal, env, filter: throttle() }),
        );
      } catch (error) {
        // The row names the robot already.
        const why = messageOf(error)
          .replace(`${target.host}: `, '')
          .replace(/^roverdeck: /, '');
        throw new Error(why, { cause: error });
      }
    },
  };
}
