/** One open serial port or socket. */
export interface Connection {
  /** Hands bytes to the system without waiting, and returns how many it took. */
  write(bytes: Uint8Array): number;
  /** Throws away what the system has taken but not yet sent, where that is possible. */
  discard(): Promise<void>;
  /** Lets written bytes leave, for a bounded time, then closes. */
  end(): Promise<void>;
  /** Closes at once; unsent bytes are never delivered. */
  abort(): Promise<void>;
}

export interface Receiver {
  data(bytes: Uint8Array): void;
  closed(reason: string): void;
  /** Whether a stop is waiting for this connection. */
  hurried?(): boolean;
}

/** Opens a connection, or rejects with the cause and its fix. */
export type Dial = (receiver: Receiver) => Promise<Connection>;

/** While a stop is waiting, attempts to connect are at most this far apart. */
export const HURRIED_RETRY_MS = 200;
export const DRAIN_TIMEOUT_MS = 300;
