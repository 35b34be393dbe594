/** What a client must know before it asks for a new run. */
import { UsageError } from '../../base/errors.js';
import { printable } from '../../base/text.js';

export const MAX_RUN_NAME = 40;
const NEW_RUN_REVISION = 5;

/** The name as it is stored, or `undefined` for none. It is never part of a path. Throws a UsageError. */
export function checkRunName(typed = ''): string | undefined {
  const name = typed.trim().normalize();
  if (name.length > MAX_RUN_NAME)
    throw new UsageError(
      `a run's name takes at most ${MAX_RUN_NAME} characters, got ${name.length}; shorten it`,
    );
  if (printable(name) !== name)
    throw new UsageError(`a run's name cannot hold a control character: "${printable(name)}"; leave it out`);
  return name || undefined;
}

/** An earlier controller would dismiss a client that asked. */
export function whyNoNewRun({
  revision = 0,
}: {
  readonly revision?: number | undefined;
}): string | undefined {
  if (revision >= NEW_RUN_REVISION) return undefined;
  return 'this controller is of an earlier release, and cannot start a new run; upgrade roverdeck there and restart it';
}
