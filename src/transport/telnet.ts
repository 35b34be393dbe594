/** A serial server in telnet or RFC 2217 mode swallows each 0xFF with the next byte, unless it is doubled. */
import type { Connection, Dial } from './connection.js';

const [SUB_END, SUB_START, WILL, WONT, DO, DONT, IAC] = [0xf0, 0xfa, 0xfb, 0xfc, 0xfd, 0xfe, 0xff];
/** Binary transmission, and no go-ahead signals. */
const AGREED_OPTIONS = [0, 3];
/** A server that sends no telnet greeting in this time is treated as raw. It is within Link's limit on refused writes. */
const GREETING_WAIT_MS = 250;

/** Removes telnet commands from the input. A stream that does not begin with one passes unchanged. */
export class TelnetReader {
  mode: 'unknown' | 'raw' | 'telnet' = 'unknown';
  /** The command being read: IAC, then its verb. */
  #command: number | undefined;
  #inSubnegotiation = false;
  readonly #answered = new Set<number>();

  push(chunk: Uint8Array): { data: Uint8Array; answer: Uint8Array } {
    const data: number[] = [];
    const answer: number[] = [];
    for (const byte of chunk) {
      if (this.mode === 'unknown') this.#decide(byte, data);
      else if (this.mode === 'raw') data.push(byte);
      else this.#read(byte, data, answer);
    }
    return { data: Buffer.from(data), answer: Buffer.from(answer) };
  }

  #decide(byte: number, data: number[]): void {
    if (this.#command === undefined && byte === IAC) this.#command = IAC;
    else if (this.#command === IAC && byte >= WILL && byte <= DONT)
      [this.mode, this.#command] = ['telnet', byte];
    else {
      this.mode = 'raw';
      data.push(...(this.#command === IAC ? [IAC, byte] : [byte]));
    }
  }

  #read(byte: number, data: number[], answer: number[]): void {
    const command = this.#command;
    this.#command = undefined;
    if (command === undefined && byte === IAC) this.#command = IAC;
    else if (command === undefined || (command === IAC && byte === IAC)) {
      if (!this.#inSubnegotiation) data.push(byte);
    } else if (command === IAC) {
      if (byte >= WILL) this.#command = byte;
      if (byte === SUB_START || byte === SUB_END) this.#inSubnegotiation = byte === SUB_START;
    } else if ((command === WILL || command === DO) && !this.#answered.has(256 * command + byte)) {
      this.#answered.add(256 * command + byte);
      const [yes, no] = command === WILL ? [DO, DONT] : [WILL, WONT];
      answer.push(IAC, AGREED_OPTIONS.includes(byte) ? yes : no, byte);
    }
  }
}

/** For a serial device behind TCP. It opens at once, since a stop holds no 0xFF and need not wait. */
export function withTelnet(dial: Dial): Dial {
  return async (receiver) => {
    const reader = new TelnetReader();
    let waiting = true;
    const connection: Connection = await dial({
      ...receiver,
      data(chunk) {
        if (reader.mode === 'raw') return receiver.data(chunk);
        const { data, answer } = reader.push(chunk);
        if (answer.length > 0) connection.write(answer);
        if (data.length > 0) receiver.data(data);
      },
    });
    // After a stall, timers run before input is read. The second timer lets a waiting greeting be read first.
    setTimeout(() => setTimeout(() => (waiting = false), 1).unref(), GREETING_WAIT_MS).unref();
    return {
      ...connection,
      write(bytes) {
        if (reader.mode === 'raw' || !bytes.includes(IAC)) return connection.write(bytes);
        if (reader.mode === 'unknown') return waiting ? 0 : connection.write(bytes);
        const escaped = [...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte));
        // A socket takes all or nothing.
        return connection.write(Buffer.from(escaped)) > 0 ? bytes.length : 0;
      },
    };
  };
}
