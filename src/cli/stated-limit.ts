/** A speed limit that a joining command states is obeyed, or else the join is refused. */
import type { Client, Reply } from '../client/client.js';
import type { Settings } from '../config/schema.js';

const STEP_PERCENT = 10;

function lower(client: Client, { stated }: Settings): Promise<Reply> | undefined {
  const overPercent = client.snapshot.limitPercent - (stated?.limitPercent ?? 100);
  if (overPercent <= 0) return undefined;
  return client.ask({ type: 'limit', steps: -Math.ceil(overPercent / STEP_PERCENT) });
}

/** Lowers the limit to the stated one when this client first gets control. */
export function lowerLimitOnControl(client: Client, settings: Settings): void {
  const look = (): void => {
    if (!client.inControl) return;
    client.off('state', look);
    void lower(client, settings);
  };
  client.on('state', look);
}

/** Takes control if nobody holds it, and lowers the limit to the stated one, now or when it does get control. */
export async function takeControl(client: Client, settings: Settings): Promise<Reply> {
  const reply = await client.ask({ type: 'take', force: false });
  if (reply.ok) return lower(client, settings) ?? reply;
  lowerLimitOnControl(client, settings);
  return reply;
}

/**
 * For a client that will move things without taking control, and so cannot lower the limit.
 * What the operator has raised it to since the start is the operator's choice.
 */
export function requireLimit({ welcome, snapshot }: Client, { stated }: Settings): void {
  const { limitPercent } = snapshot;
  const wanted = stated?.limitPercent ?? 100;
  if (Math.min(limitPercent, welcome.limitPercent ?? limitPercent) > wanted)
    throw new Error(
      `controller ${welcome.pid} has a speed limit of ${limitPercent}%, and the config says ${wanted}%; lower it at the console, or change drive.limit_percent`,
    );
}
