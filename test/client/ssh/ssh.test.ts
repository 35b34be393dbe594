import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkHost, commandLine, skipNoise, withoutEscapes } from '../../../src/client/ssh/ssh.js';
import { useLedger } from '../../support/state-folder.js';

describe('login noise', () => {
  it('is skipped, whatever it is and however it is cut', () => {
    const message = Buffer.from('{"type":"welcome"}\n{"type":"state"}\n');
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 300 }), fc.integer({ min: 1, max: 40 }), (noise, size) => {
        const passed = [];
        const read = skipNoise(['{"type":"bye"', '{"type":"welcome"'], (bytes) => passed.push(bytes));
        const all = Buffer.concat([noise, Buffer.from('\x1b]0;pi@rover\x07{"type":'), message]);
        for (let at = 0; at < all.length; at += size) read(all.subarray(at, at + size));
        expect(Buffer.concat(passed)).toEqual(message);
      }),
    );
  });

  it('loses its titles and colours', () => {
    expect(withoutEscapes('\x1b]0;pi@rover\x07a\x1b[1;31mb\x1b]2;t\x1b\\c')).toBe('abc');
  });
});

describe('the remote command', () => {
  /** Runs it as sshd would, in a home that has these programs and a PATH that has only a shell. */
  function runIn(programs, target, args) {
    const { folder } = useLedger();
    for (const [path, text] of Object.entries({ 'bin/sh': '#!/bin/sh\nexec /bin/sh "$@"', ...programs })) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text, { mode: 0o755 });
    }
    const env = { HOME: folder, PATH: join(folder, 'bin') };
    return spawnSync('/bin/bash', ['--norc', '-c', commandLine(target, args)], { env, encoding: 'utf8' });
  }
  const node = (name) => `#!/bin/sh\nshift; printf '${name}'; printf ' [%s]' "$@"`;
  const script = '#!/usr/bin/env node\n';

  it('finds roverdeck under nvm, and runs it on the node beside it', () => {
    const programs = {
      'bin/node': node('system'),
      '.nvm/versions/node/v20.19.0/bin/node': node('v20'),
      '.nvm/versions/node/v20.19.0/bin/roverdeck': script,
      '.nvm/versions/node/v8.0.0/bin/node': node('v8'),
    };
    expect(runIn(programs, {}, ['bridge', "it's $HOME; x"]).stdout).toBe("v20 [bridge] [it's $HOME; x]");
  });

  it("finds nvm's node for a roverdeck that is given by its path", () => {
    const programs = { 'my/roverdeck': script, '.nvm/versions/node/v22.1.0/bin/node': node('v22') };
    expect(runIn(programs, { remoteCommand: '~/my/roverdeck' }, ['estop']).stdout).toBe('v22 [estop]');
  });

  it('exits with 127 if there is none, and passes a recipe on as it is', () => {
    expect(runIn({}, {}, ['estop']).status).toBe(127);
    expect(commandLine({ remoteCommand: '. env.sh && roverdeck' }, ['estop'])).toBe(
      '. env.sh && roverdeck estop',
    );
  });

  it.each(['-v', 'a b', '', 'a\n'])('is not sent to the host %j', (host) => {
    expect(() => checkHost(host)).toThrow('--ssh takes a host');
  });
});
