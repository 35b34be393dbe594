import { wholeInRange } from '../../base/range.js';
import { parseAddress } from '../../transport/address.js';
import { dialerFor } from '../../transport/dial.js';
import { Link } from '../../transport/link.js';
import { BAUD_RANGE } from '../../transport/serial.js';
import type { SerialPortOptions } from './options.js';

/** The SDK's calls return only a flag, so causes go out as process warnings. */
export function warn(text: string): void {
  process.emitWarning(text, 'KmcWarning');
}

export function linkTo(port: string, serial: SerialPortOptions): Link {
  const baudRate = wholeInRange('baudrate', serial.baudrate, ...BAUD_RANGE);
  return new Link(
    dialerFor(parseAddress(port), {
      baudRate,
      rtscts: serial.hw_flow_control,
      assertRts: serial.rts_always_on,
    }),
  );
}

/** Opens the link once. On failure it warns and does not keep trying. */
export async function openOnce(link: Link): Promise<boolean> {
  const failure = await link.open();
  if (failure === undefined) return true;
  await link.close();
  warn(failure);
  return false;
}
