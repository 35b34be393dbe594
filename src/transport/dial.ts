import type { Address } from './address.js';
import type { Dial } from './connection.js';
import { dialSerial, type SerialOptions } from './serial.js';
import { dialTcp } from './tcp.js';

export function dialerFor(address: Address, serial: SerialOptions = { baudRate: 115200 }): Dial {
  return (receiver) =>
    'path' in address ? dialSerial(address.path, serial, receiver) : dialTcp(address, receiver);
}
