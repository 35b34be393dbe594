export interface Intake {
  /** While it is held, nothing arrives by itself, not even the news that the connection has ended. */
  hold(held: boolean): void;
  /** Hands over what has come while it was held. */
  read(): void;
}

/** One open serial port or socket. */
export interface Connection {
  /** Hands bytes to the system without waiting, and returns how many it took. */
  write(bytes: Uint8Array): number;
  /** Where input can wait in the system until it is asked for, which spares a waking for each piece. */
  readonly intake?: Intake | undefined;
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
}

/** Opens a connection, or rejects with the cause and its fix. */
export type Dial = (receiver: Receiver) => Promise<Connection>;

export const DRAIN_TIMEOUT_MS = 300;
