/** What every source of frames has in common. Times are on the shared clock. */
import { codeOf, messageOf } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import type { Pixels } from '../drawing/pixels.js';

export interface Shot {
  /** When it left the camera, as far as that can be known. */
  readonly bornAtMs: number;
  /** JPEG that has not been checked, or a way to draw a simulated view. */
  readonly image: Buffer | (() => Pixels);
  /** Set by a source that keeps the camera's own frame elsewhere. Saves that, and gives the file's path. */
  readonly save?: (recording: string) => Promise<string>;
}

export interface Sink {
  shot(shot: Shot): void;
  /** Something is wrong that needs no new connection. */
  trouble(text: string): void;
  /** The connection is of no more use. `retryMs` puts off the next. */
  failed(text: string, retryMs?: number): void;
  /** The far end is still there, and will itself say if its camera is not. */
  alive(): void;
}

export interface Source {
  /** How long it may be silent before it is opened again. */
  readonly patienceMs: number;
  /** Connects, and gives frames until the signal. */
  open(sink: Sink, signal: AbortSignal): void;
}

/** A server may shut out whoever fails to log in too often. */
export const REFUSED_RETRY_MS = 30_000;

const NO_HOST = "its host's name is not known; check the URL";
const NO_ROUTE = 'cannot be reached; check the network';
const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'refused the connection; check that its server runs',
  ECONNRESET: 'dropped the connection',
  ENOTFOUND: NO_HOST,
  EAI_AGAIN: NO_HOST,
  EHOSTUNREACH: NO_ROUTE,
  ENETUNREACH: NO_ROUTE,
  ETIMEDOUT: NO_ROUTE,
  EPROTO: 'does not speak TLS; leave the s out of https:// or wss://',
};

export function connectionProblem(error: unknown): string {
  const code = codeOf(error) ?? '';
  if (code.startsWith('HPE_')) return 'does not speak HTTP; check the port';
  if (/CERT|SIGNATURE/.test(code))
    return 'its certificate is not trusted; name its issuer in NODE_EXTRA_CA_CERTS';
  return CAUSES[code] ?? printable(messageOf(error), 120);
}

/** The URL without its login, and the header that carries that. A % that begins no escape stands for itself. */
export function splitLogin(text: string): { url: URL; headers: Record<string, string> } {
  const url = new URL(text);
  const login = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  url.username = url.password = '';
  const authorization = `Basic ${Buffer.from(login, 'latin1').toString('base64')}`;
  return { url, headers: login === ':' ? {} : { authorization } };
}

/** Reports an HTTP status that brings no picture. Nothing of the answer is repeated, since it may echo the URL. */
export function refuseStatus(sink: Sink, status: number, challenge = ''): void {
  const answered = `answered ${status}`;
  if (/^digest/i.test(challenge))
    return sink.failed('wants a Digest login; set the camera to Basic', REFUSED_RETRY_MS);
  if (status === 401 || status === 403)
    return sink.failed(`${answered}; check the USER:PASSWORD@ in the URL`, REFUSED_RETRY_MS);
  if (status >= 300 && status < 400) return sink.failed(`${answered}; give the URL that it redirects to`);
  sink.failed(`${answered}; ${status >= 500 ? "see its server's log" : "check the URL's path"}`);
}
