/** TLS on top of another connection. The certificate is always checked, and nothing is sent before that. */
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { codeOf, fileProblem, messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { within } from '../base/time.js';
import type { TcpAddress } from './address.js';
import { type Dial, DRAIN_TIMEOUT_MS } from './connection.js';

const HANDSHAKE_MS = 3000;
/** Node encrypts one write at a time, and holds those behind it until its next turn. No more than this may wait. */
const MAX_WAITING_BYTES = 4096;

function explain(error: unknown): string {
  const [code, text] = [codeOf(error) ?? '', printable(messageOf(error), 160)];
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return 'has a certificate for another name; use that name in the address';
  if (/EXPIRED|NOT_YET_VALID/.test(code))
    return `has a certificate that is out of date (${text}); check both clocks`;
  if (/CERT|VERIFY|ISSUER/.test(code))
    return `has a certificate that is not trusted (${text}); set ca_file to the CA that signed it`;
  return 'does not speak TLS; check the port, or use ws://';
}

async function readAuthority(caFile: string): Promise<string> {
  const pem = await readFile(caFile, 'latin1').catch((error: unknown) => {
    throw new Error(`ca_file: ${fileProblem(caFile, error)}`);
  });
  if (pem.includes('-----BEGIN CERTIFICATE-----')) return pem;
  throw new Error(`ca_file: ${caFile} holds no certificate in PEM form`);
}

/** `caFile` takes the place of the public authorities. */
export function withTls(dial: Dial, { host, port }: TcpAddress, caFile?: string): Dial {
  return async (receiver) => {
    const [{ connect }, ca] = await Promise.all([
      import('node:tls'),
      caFile ? readAuthority(caFile) : undefined,
    ]);
    const carrier = new Duplex({
      read() {},
      // A record cannot be left out, so a link that refuses one has ended.
      write: (bytes: Buffer, _encoding, done) =>
        done(plain.write(bytes) === bytes.length ? null : new Error('the link takes no more data')),
    });
    const plain = await dial({
      ...receiver,
      data: (bytes) => carrier.push(bytes),
      closed: (reason) => (carrier.destroy(), receiver.closed(reason)),
    });
    const socket: TLSSocket = connect({
      socket: carrier,
      host,
      ...(!isIP(host) && { servername: host }),
      ...(ca && { ca }),
      rejectUnauthorized: true,
    });
    const problem = await within(
      HANDSHAKE_MS,
      new Promise<string | null>((resolve) => {
        socket.on('secureConnect', () => resolve(null));
        socket.on('error', (error) => resolve(explain(error))).on('close', () => resolve(explain('closed')));
      }),
    );
    const abort = (): Promise<void> => (socket.destroy(), plain.abort());
    if (problem !== null) {
      await abort();
      throw new Error(`${host}:${port} ${problem ?? explain('timed out')}`);
    }
    socket.on('data', (bytes: Buffer) => receiver.data(bytes));
    socket.on('close', () => receiver.closed(`${host}:${port} ended the TLS session; see its log`));
    return {
      write(bytes) {
        if (!socket.writable || socket.writableLength > MAX_WAITING_BYTES) return 0;
        socket.write(bytes);
        return bytes.length;
      },
      discard: () => plain.discard(),
      async end() {
        await within(DRAIN_TIMEOUT_MS, new Promise<void>((resolve) => socket.end(resolve)));
        await plain.end();
        socket.destroy();
      },
      abort,
    };
  };
}
