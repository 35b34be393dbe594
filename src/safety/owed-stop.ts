/** Tracks what one device was set doing, and whether the stop for it has arrived. Pure: events in, state out. */

/** `safe` stops what we set going. `estop` stops all that the device does, whoever started it. */
export type StopKind = 'safe' | 'estop';
/** How far a stop is known to have got. A device that never answers can only reach `sent`. */
export type Delivery = 'sent' | 'acknowledged' | 'undelivered';

export interface StopStatus {
  readonly kind: StopKind;
  readonly delivery: Delivery | 'pending';
}

export interface StopState {
  /** The parts that were set going, and that no stop has reached since. */
  readonly going: readonly string[];
  /** Those of them that another process set going. */
  readonly inherited: readonly string[];
  readonly stop: StopStatus | null;
  /** Counts the tries to send a stop. Only the result of the latest counts. */
  readonly attempt: number;
  /** Something was set going after the latest try, so that try does not cover it. */
  readonly startedSince: boolean;
  /** From an e-stop until it is cleared: when it first arrived, and whether the device has moved since. */
  readonly estop: { readonly arrivedAtMs: number | null; readonly defied: boolean } | null;
}

export type StopEvent =
  | { type: 'started' | 'inherited'; parts: readonly string[] }
  | { type: 'asked'; kind: StopKind }
  /** The same stop is tried again. */
  | { type: 'retried' }
  | { type: 'result'; attempt: number; delivery: Delivery; atMs: number }
  /** The device reports motion although its e-stop has arrived. */
  | { type: 'seen-moving' }
  /** The operator has armed, or cleared the e-stop. */
  | { type: 'cleared' };

export const NOTHING_OWED: StopState = {
  going: [],
  inherited: [],
  stop: null,
  attempt: 0,
  startedSince: false,
  estop: null,
};

export function hasArrived({ delivery }: Pick<StopStatus, 'delivery'>): boolean {
  return delivery === 'sent' || delivery === 'acknowledged';
}

/** The stop that was asked for and is not known to have arrived. */
export function owedStop({ stop }: StopState): StopKind | null {
  return stop && !hasArrived(stop) ? stop.kind : null;
}

export function track(state: StopState, event: StopEvent): StopState {
  switch (event.type) {
    case 'started':
      return { ...state, going: union(state.going, event.parts), startedSince: true, estop: null };
    case 'inherited': {
      const inherited = union(state.inherited, event.parts);
      return { ...state, going: union(state.going, inherited), inherited, startedSince: true };
    }
    case 'asked': {
      const estop = state.estop ?? (event.kind === 'estop' ? { arrivedAtMs: null, defied: false } : null);
      // An owed e-stop is never replaced by a lesser stop.
      return tryStop({ ...state, estop }, owedStop(state) === 'estop' ? 'estop' : event.kind);
    }
    case 'retried':
      return state.stop ? tryStop(state, state.stop.kind) : state;
    case 'result':
      return event.attempt === state.attempt && state.stop ? settle(state, state.stop.kind, event) : state;
    case 'seen-moving':
      if (!state.estop) return state;
      return {
        ...state,
        stop: { kind: 'estop', delivery: 'undelivered' },
        estop: { ...state.estop, defied: true },
      };
    case 'cleared':
      return { ...state, estop: null, stop: owedStop(state) ? state.stop : null };
  }
}

/** A stop that has failed stays undelivered while it is tried again. */
function tryStop(state: StopState, kind: StopKind): StopState {
  const delivery = state.stop?.delivery === 'undelivered' ? 'undelivered' : 'pending';
  return { ...state, stop: { kind, delivery }, attempt: state.attempt + 1, startedSince: false };
}

function settle(state: StopState, kind: StopKind, result: { delivery: Delivery; atMs: number }): StopState {
  const next = { ...state, stop: { kind, delivery: result.delivery } };
  if (!hasArrived(result)) return next;
  const estop = state.estop && { ...state.estop, arrivedAtMs: state.estop.arrivedAtMs ?? result.atMs };
  return { ...next, estop, ...(!state.startedSince && { going: [], inherited: [] }) };
}

function union(parts: readonly string[], more: readonly string[]): readonly string[] {
  return more.every((part) => parts.includes(part)) ? parts : [...new Set([...parts, ...more])];
}
