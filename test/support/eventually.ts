import { sleep } from '../../src/base/time.js';

export async function eventually(what, condition, timeoutMs = 15_000, everyMs = 2) {
  for (const deadline = performance.now() + timeoutMs; !condition(); await sleep(everyMs)) {
    if (performance.now() > deadline)
      throw new Error(`timed out waiting for ${typeof what === 'function' ? what() : what}`);
  }
}
