/** The demonstration program of a simulated car. It attaches as any program does, and laps once it is handed over. */
import { Client } from '../client/client.js';
import { dialSocket } from '../client/protocol/sockets.js';

const EVERY_MS = 50;
const STRAIGHT_M = 4;
const RADIUS_M = 1;
const HALF_LAP_M = STRAIGHT_M + Math.PI * RADIUS_M;
/** The share of its speed that it keeps in a bend. */
const BEND_PACE = 0.6;

/** What to ask for, this far round an oval. */
export function lapMotion(distanceM: number, topMps: number): { mps: number; radps: number } {
  const bending = distanceM % HALF_LAP_M >= STRAIGHT_M;
  const mps = bending ? topMps * BEND_PACE : topMps;
  return { mps, radps: bending ? mps / RADIUS_M : 0 };
}

/** Runs until the controller ends. Each `number` has a speed of its own, so that the plot tells the cars apart. */
export async function startLapper(socket: string, device: string, number: number): Promise<void> {
  const client = await new Client(await dialSocket(socket)).greet(true);
  client.send({ type: 'enrol', name: 'lapper' });
  const topMps = 0.95 - 0.15 * ((number - 1) % 4);
  let distanceM = 0;
  const timer = setInterval(() => {
    const { programs = [] } = client.snapshot;
    if (!programs.some(({ client: id, allowed }) => allowed && id === client.welcome.client)) return;
    const motion = lapMotion(distanceM, topMps);
    distanceM += (motion.mps * EVERY_MS) / 1000;
    client.send({ type: 'intent', device, motion, press: 'lap', atMs: client.stamp() });
  }, EVERY_MS);
  void client.ended.then(() => clearInterval(timer));
}
