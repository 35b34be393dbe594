import { type LinkStatus, LinkWatch } from './link-watch.js';

/** Above this round trip, speed falls so that the distance covered in one stays the same. */
const FULL_SPEED_ROUND_TRIP_MS = 200;

/** The links between the operator and the controller: to the terminal, and over `attach --ssh`. Pure. */
export class Route {
  readonly controller: LinkWatch | undefined;
  /** A program in between, such as tmux, answers the pings. They then say nothing of the operator's link. */
  relayed = false;

  constructor(
    distant: boolean,
    private readonly maxRoundTripMs: number,
    readonly terminal = new LinkWatch('terminal'),
  ) {
    this.controller = distant ? new LinkWatch('controller') : undefined;
  }

  get measured(): boolean {
    return !this.relayed && this.terminal.answers && (this.controller?.answers ?? true);
  }

  /** As much of the round trip as is known. */
  get roundTripMs(): number {
    return (this.terminal.roundTripMs ?? 0) + (this.controller?.roundTripMs ?? 0);
  }

  /** The share of the speed limit that the round trip allows. */
  get pace(): number {
    return Math.min(1, FULL_SPEED_ROUND_TRIP_MS / this.roundTripMs);
  }

  get dueAtMs(): number {
    return Math.min(this.terminal.dueAtMs, this.controller?.dueAtMs ?? Infinity);
  }

  /** The worse of the two links. */
  status(nowMs: number): LinkStatus | 'slow' {
    const near = this.terminal.status(nowMs);
    const far = this.controller?.status(nowMs);
    if (near === 'gone' || far === 'gone') return 'gone';
    if (near === 'stalled' || far === 'stalled') return 'stalled';
    return this.roundTripMs > this.maxRoundTripMs ? 'slow' : 'live';
  }
}
