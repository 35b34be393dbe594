/** Gathers each robot's row from its connection and its session. */
import { now } from '../base/time.js';
import { SAMPLE_EVERY_MS } from '../console/view/history.js';
import { isMoving, type Travel } from '../devices/travel.js';
import type { Logins } from './logins.js';
import type { Robot } from './robot.js';
import { describe } from './row.js';
import type { Row } from './view.js';

const KEPT_SPEEDS = 240;

export function describeRobot(robot: Robot, logins: Logins): ReturnType<typeof describe> {
  const { attachment, session, debt, problem, twin, formerName, unsupported } = robot;
  return describe({
    snapshot: attachment?.client.snapshot,
    connected: robot.client !== undefined,
    frozen: attachment?.frozen ?? false,
    inControl: attachment?.client.inControl ?? false,
    ageMs: attachment?.client.lagMs ?? now() - robot.startedAtMs,
    debt,
    problem,
    asking: logins.waiting.some(({ place }) => place === robot.source.place),
    link: session?.hand.link ?? 'live',
    cautions: [
      ...(twin ? [`listed twice: this is robot ${twin.number} again`] : []),
      ...(formerName ? [`this address led to ${formerName} before`] : []),
      ...(unsupported ? [`only watched: ${unsupported}`] : []),
    ],
  });
}

/** The vehicle that is moving, or else the chosen one. */
function travelOf({ attachment, session }: Robot): Travel | undefined {
  const pasts = session?.history.pasts ?? {};
  const chosen = pasts[attachment?.client.snapshot.driven ?? '']?.travel;
  return [chosen, ...Object.values(pasts).map(({ travel }) => travel)].find(isMoving) ?? chosen;
}

function linkOf({ attachment, session, reachable }: Robot): string {
  if (!attachment) return '';
  const { client } = attachment;
  if (!reachable) return `${Math.round(Math.max(client.lagMs, client.silentMs) / 1000)} s old`;
  const { link, roundTripMs, transit } = session?.hand ?? {};
  if (link === 'gone' || link === 'stalled') return 'SILENT';
  const figure = (ms: number): number => Math.max(1, Math.round(ms));
  if (typeof roundTripMs === 'number') return `${figure(roundTripMs)} ms`;
  // Under tmux or mosh, only the part from this computer to the robot can be measured.
  return transit?.usualMs ? `>${figure(transit.usualMs)} ms` : 'unknown';
}

export class Rows {
  readonly #speeds = new Map<Robot, readonly (number | null)[]>();
  #slot = Math.floor(now() / SAMPLE_EVERY_MS);

  constructor(
    private readonly robots: readonly Robot[],
    private readonly logins: Logins,
  ) {}

  /** Call for each frame. It also samples the speeds. */
  gather(): Row[] {
    const slot = Math.floor(now() / SAMPLE_EVERY_MS);
    const slots = Math.min(KEPT_SPEEDS, slot - this.#slot);
    this.#slot = slot;
    return this.robots.map((robot) => {
      const { number, label, attachment, session, reachable } = robot;
      session?.noteOutage();
      const snapshot = attachment?.client.snapshot;
      const travel = travelOf(robot);
      let speeds = this.#speeds.get(robot) ?? [];
      if (slots > 0) {
        const speed = reachable && travel?.toScale ? travel.mps : null;
        speeds = [...speeds, ...Array<null>(slots - 1).fill(null), speed].slice(-KEPT_SPEEDS);
        this.#speeds.set(robot, speeds);
      }
      return {
        number,
        label,
        ...describeRobot(robot, this.logins),
        moving:
          reachable && !robot.twin && (isMoving(travel) || snapshot!.devices.some(({ driving }) => driving)),
        travel,
        speeds,
        link: linkOf(robot),
        roundTripMs: reachable ? (session?.hand.roundTripMs ?? null) : null,
        simulated: snapshot?.devices.some(({ simulated }) => simulated) ?? false,
        snapshot,
      };
    });
  }
}
