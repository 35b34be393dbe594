import { until } from '../base/time.js';
import { parseAddress } from '../transport/address.js';
import { dialerFor } from '../transport/dial.js';
import { Link } from '../transport/link.js';

const READY_TIMEOUT_MS = 3000;

export function tcpLink(address: string, defaultPort: number): Link {
  return new Link(dialerFor(parseAddress(address, defaultPort)));
}

/** Opens a library client's link and waits for its device. On failure nothing is left running. */
export async function awaitReady(
  link: Link,
  session: { readonly ready: boolean; dispose(): void },
  silence: string,
): Promise<void> {
  const failure = await link.open();
  if (failure === undefined && (await until(READY_TIMEOUT_MS, () => session.ready))) return;
  session.dispose();
  await link.close();
  throw new Error(failure ?? silence);
}
