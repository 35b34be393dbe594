/** Has ssh put its questions to this process. On the terminal they would take the keyboard, and Space with it. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileProblem } from '../base/errors.js';
import { LineSplitter } from '../base/lines.js';

const MAX_PROMPT_BYTES = 8192;

/** Sends the token and the prompt as a line, and prints the line that comes back. */
const HELPER = [
  'const { ROVERDECK_ASK_SOCKET: path, ROVERDECK_ASK_TOKEN: token, PROMPT: prompt } = process.env;',
  'process.exitCode = 1;',
  'const socket = require("node:net").connect(path).on("error", () => {});',
  'socket.write(`${token} ${encodeURIComponent(prompt)}\\n`);',
  'socket.on("data", () => (process.exitCode = 0)).pipe(process.stdout);',
].join(' ');

/** ssh also runs it to show a notice, such as to touch a key, which needs no answer. */
const SCRIPT = `#!/bin/sh
if [ "$SSH_ASKPASS_PROMPT" = none ]; then printf '%s\\n' "$1" >&2; exit; fi
PROMPT="$1" exec "$ROVERDECK_ASK_NODE" -e '${HELPER}'
`;

export type Ask = (prompt: string, withdrawn: AbortSignal) => Promise<string>;

/** Runs `login` with the variables that make ssh ask through `ask`. */
export type WithAskpass = <T>(ask: Ask, login: (env: NodeJS.ProcessEnv) => Promise<T>) => Promise<T>;

/** The script and its socket are in a folder that only this user can enter, until this process ends. */
export async function startAskpass(): Promise<WithAskpass> {
  const logins = new Map<string, { ask: Ask; sockets: Socket[] }>();
  const server = createServer((socket) => {
    const [lines, withdrawn] = [new LineSplitter(MAX_PROMPT_BYTES), new AbortController()];
    socket.on('error', () => {}).on('close', () => withdrawn.abort());
    socket.on('data', (chunk: Buffer) => {
      for (const line of lines.push(chunk)) {
        const [token = '', prompt = ''] = String(line).trimEnd().split(' ');
        const login = logins.get(token);
        if (!login) return void socket.destroy();
        login.sockets.push(socket);
        void login
          .ask(decodeURIComponent(prompt), withdrawn.signal)
          .then((answer) => socket.end(`${answer}\n`));
      }
    });
  });
  const parent = process.env['XDG_RUNTIME_DIR'] || tmpdir();
  let folder: string;
  try {
    folder = mkdtempSync(join(parent, 'roverdeck-ask-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    writeFileSync(join(folder, 'askpass'), SCRIPT, { mode: 0o700 });
    await once(server.listen(join(folder, 'socket')).unref(), 'listening');
  } catch (error) {
    throw new Error(`${fileProblem(parent, error)}; set XDG_RUNTIME_DIR to a folder of yours`, {
      cause: error,
    });
  }
  return async (ask, login) => {
    const [token, sockets] = [randomUUID(), [] as Socket[]];
    logins.set(token, { ask, sockets });
    try {
      return await login({
        ...process.env,
        SSH_ASKPASS: join(folder, 'askpass'),
        SSH_ASKPASS_REQUIRE: 'force',
        ROVERDECK_ASK_NODE: process.execPath,
        ROVERDECK_ASK_SOCKET: join(folder, 'socket'),
        ROVERDECK_ASK_TOKEN: token,
      });
    } finally {
      logins.delete(token);
      for (const socket of sockets) socket.destroy();
    }
  };
}
