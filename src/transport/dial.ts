import type { Address } from './address.js';
import type { Dial } from './connection.js';
import { dialSerial, type SerialOptions } from './serial.js';
import { dialTcp } from './tcp.js';
import { withTelnet } from './telnet.js';
import { withTls } from './tls.js';

/** `serial` is given for a serial device, which may also be behind a TCP serial server. `caFile` is for wss://. */
export function dialerFor(address: Address, serial?: SerialOptions, caFile?: string): Dial {
  if ('path' in address)
    return (receiver) => dialSerial(address.path, serial ?? { baudRate: 115200 }, receiver);
  const dial: Dial = (receiver) => dialTcp(address, receiver);
  if (address.secure) return withTls(dial, address, caFile);
  return serial ? withTelnet(dial) : dial;
}
