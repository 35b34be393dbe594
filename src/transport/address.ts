import { decimal, wholeInRange } from '../base/range.js';

export interface TcpAddress {
  readonly host: string;
  readonly port: number;
  /** What follows the port in a ws:// address. */
  readonly resource?: string;
  /** It is a wss:// address. */
  readonly secure?: boolean;
}

export type Address = TcpAddress | { readonly path: string };

/**
 * Reads an address. With a default port it is HOST[:PORT] or ws[s]://HOST[:PORT][/PATH]; without, a
 * serial path or tcp://HOST:PORT. Throws a RangeError that shows the expected form.
 */
export function parseAddress(text: string, defaultPort?: number): Address {
  const url = defaultPort === undefined ? null : /^ws(s?):\/\/([^/]+)(\/[!-~]*)?$/i.exec(text);
  if (url) return { ...parseAddress(url[2]!, defaultPort), resource: url[3] ?? '/', secure: url[1] !== '' };
  if (defaultPort === undefined && !text.includes('://')) {
    if (text.trim() === '') throw new RangeError('the address is empty; give a path such as /dev/ttyUSB0');
    return { path: text };
  }
  const match = /^(?:tcp:\/\/)?(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|([\w.-]+))(?::([^:]*))?$/i.exec(text);
  const host = match?.[1] ?? match?.[2];
  const port = match?.[3] ?? defaultPort?.toString();
  if (host === undefined || port === undefined) {
    const form = defaultPort === undefined ? 'a path or tcp://HOST:PORT' : 'HOST or HOST:PORT';
    throw new RangeError(`the address must be ${form}, got "${text}"`);
  }
  if (Number.isNaN(decimal(port))) throw new RangeError(`the port must be a number, 1–65535, got "${port}"`);
  return { host, port: wholeInRange('the port', decimal(port), 1, 65535) };
}
