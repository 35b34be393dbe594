/** The ways to reach a robot's controller. */
import { basename } from 'node:path';
import { codeOf, fileProblem, messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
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

export function socketSource(path: string): Source {
  return {
    place: printable(basename(path, '.sock'), MAX_PLACE),
    async connect({ name }) {
      const socket = await dialSocket(path).catch((error: unknown) => {
        const absent = codeOf(error) === 'ENOENT' || codeOf(error) === 'ECONNREFUSED';
        throw new Error(absent ? `no controller listens on ${path}` : fileProblem(path, error));
      });
      return new Attachment(await Object.assign(new Client(throttled(socket)), { name }).greet(false));
    },
  };
}

export function sshSource(target: Host, logins: Logins, withAskpass: WithAskpass): Source {
  const place = printable(target.host, MAX_PLACE);
  return {
    place,
    connect: ({ name, signal, tell }) =>
      withAskpass(logins.asker(place), (env) =>
        attachThroughSsh(target, [], tell, { name, signal, env, filter: throttle() }),
      ).catch((error: unknown) => {
        // The row names the robot already.
        throw new Error(
          messageOf(error)
            .replace(`${target.host}: `, '')
            .replace(/^roverdeck: /, ''),
        );
      }),
  };
}
