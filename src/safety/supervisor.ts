/** The safety state and the one gate that every command passes. Pure: time is a parameter. */

/** How long a request stays valid, counted from when the operator made it. */
export const INTENT_LIFETIME_MS = 250;
/** An operator who is silent for this long while armed is taken to be gone. */
const OPERATOR_TIMEOUT_MS = 1000;
const LIMIT_STEP_PERCENT = 10;

export type Mode = 'disarmed' | 'armed' | 'estop';
export type CommandKind = 'query' | 'stop' | 'setting' | 'motion';

/** What a held key asks for: driving (each axis -1 to 1, left positive) or a device's held command. */
export type Motion<Command = string> =
  | { readonly forward: number; readonly turn: number }
  | { readonly mps: number; readonly radps: number }
  | { readonly command: Command };

export interface Intent {
  readonly device: string;
  readonly motion: Motion;
  /** Names the key press behind this intent. Renewals repeat it. */
  readonly press: string;
  readonly atMs: number;
}

export interface State {
  readonly mode: Mode;
  /** Why the mode is what it is. */
  readonly cause: string;
  readonly limitPercent: number;
  readonly driven: string | null;
  readonly intent: Intent | null;
  /** The newest press seen. Once its motion has ended or been refused, it can start nothing. */
  readonly lastPress: string | null;
  readonly operatorAtMs: number;
  readonly linked: readonly string[];
  /** Devices set going since arming. */
  readonly commanded: readonly string[];
}

export type Event =
  | { type: 'estop' | 'disarm'; cause: string }
  | { type: 'arm' | 'clear' | 'alive'; atMs: number }
  | { type: 'limit'; steps: number }
  | { type: 'select' | 'linkUp'; device: string }
  | { type: 'linkLost'; device: string; cause: string; estop: boolean }
  | ({ type: 'intent' } & Intent)
  | { type: 'command'; device: string; kind: CommandKind; atMs: number }
  | { type: 'release' | 'tick' };

export type Effect =
  | { type: 'move'; device: string; motion: Motion; limit: number }
  | { type: 'halt' | 'makeSafe'; device: string }
  | { type: 'estop' };

export interface Step {
  readonly state: State;
  readonly effects: readonly Effect[];
  /** Set when the event was turned down. */
  readonly refusal?: string;
}

export const NOT_ARMED = 'not armed';
export const LATCHED = 'the e-stop is latched';
const NO_LINK = 'the device is not ready';
const STALE = 'the request arrived late';

export function initialState(driven: string | null, limitPercent: number): State {
  const idle = { intent: null, lastPress: null, operatorAtMs: 0, linked: [], commanded: [] };
  return { mode: 'disarmed', cause: 'start', limitPercent, driven, ...idle };
}

/** Deadlines are checked before every event, so a late timer cannot let a renewal revive an intent. */
export function step(state: State, event: Event, nowMs: number): Step {
  const expired = expire(state, nowMs);
  const next = apply(expired.state, event, nowMs);
  return { ...next, effects: [...expired.effects, ...next.effects] };
}

function expire(state: State, nowMs: number): Step {
  if (state.mode === 'armed' && nowMs - state.operatorAtMs >= OPERATOR_TIMEOUT_MS) {
    return disarm(state, 'the console was silent for 1 s');
  }
  return state.intent && isStale(state.intent.atMs, nowMs) ? halt(state) : keep(state);
}

function apply(state: State, event: Event, nowMs: number): Step {
  switch (event.type) {
    case 'estop':
      return estop(state, event.cause);
    case 'disarm':
      return disarm(state, event.cause);
    case 'linkLost': {
      const next = { ...state, linked: state.linked.filter((device) => device !== event.device) };
      if (event.estop) return estop(next, event.cause);
      const matters = event.device === state.driven || state.commanded.includes(event.device);
      return matters ? disarm(next, event.cause) : keep(next);
    }
    case 'release':
      return halt(state);
    case 'select':
      return halt({ ...state, driven: event.device });
    case 'linkUp':
      return keep({ ...state, linked: including(state.linked, event.device) });
    case 'arm':
      if (state.mode === 'estop') return refuse(state, LATCHED);
      if (isStale(event.atMs, nowMs)) return refuse(state, STALE);
      return keep({ ...state, mode: 'armed', cause: 'armed by the operator', operatorAtMs: event.atMs });
    case 'clear':
      if (state.mode !== 'estop') return keep(state);
      if (isStale(event.atMs, nowMs)) return refuse(state, STALE);
      return keep({ ...state, mode: 'disarmed', cause: 'e-stop cleared' });
    case 'alive':
      return keep(isStale(event.atMs, nowMs) ? state : { ...state, operatorAtMs: event.atMs });
    case 'limit': {
      const wanted = state.limitPercent + event.steps * LIMIT_STEP_PERCENT;
      return keep({ ...state, limitPercent: Math.min(100, Math.max(LIMIT_STEP_PERCENT, wanted)) });
    }
    case 'intent':
      return follow(state, event, nowMs);
    case 'command':
      return pass(state, event, nowMs);
    case 'tick':
      return keep(state);
  }
}

/** Why nothing may move on this device now, if that is so. */
function gate(state: State, request: { device: string; atMs: number }, nowMs: number): string | undefined {
  if (state.mode !== 'armed') return state.mode === 'estop' ? LATCHED : NOT_ARMED;
  if (!state.linked.includes(request.device)) return NO_LINK;
  return isStale(request.atMs, nowMs) ? STALE : undefined;
}

function pass(state: State, command: Extract<Event, { type: 'command' }>, nowMs: number): Step {
  if (command.kind === 'query' || command.kind === 'setting') return keep(state);
  // A renewal would undo the command at once, so held motion on the same device ends.
  const interrupt = state.intent?.device === command.device ? halt : keep;
  if (command.kind === 'stop') return interrupt(state);
  const refusal = gate(state, command, nowMs);
  if (refusal) return refuse(state, refusal);
  return interrupt({ ...state, commanded: including(state.commanded, command.device) });
}

function follow(before: State, { device, motion, press, atMs }: Intent, nowMs: number): Step {
  if (press === before.lastPress && !before.intent) return keep(before);
  const state = { ...before, lastPress: press };
  const wrongVehicle = 'forward' in motion && device !== state.driven;
  const refusal = wrongVehicle ? 'not the driven vehicle' : gate(state, { device, atMs }, nowMs);
  if (refusal) return { ...halt(state), refusal };
  const handover = state.intent?.device === device ? [] : halt(state).effects;
  return {
    state: {
      ...state,
      intent: { device, motion, press, atMs },
      commanded: including(state.commanded, device),
    },
    effects: [...handover, { type: 'move', device, motion, limit: state.limitPercent / 100 }],
  };
}

function estop(state: State, cause: string): Step {
  const firstCause = state.mode === 'estop' ? state.cause : cause;
  return {
    state: { ...state, mode: 'estop', cause: firstCause, intent: null, commanded: [] },
    effects: [{ type: 'estop' }],
  };
}

function disarm(state: State, cause: string): Step {
  if (state.mode !== 'armed') return keep(state);
  return {
    state: { ...state, mode: 'disarmed', cause, intent: null, commanded: [] },
    effects: state.commanded.map((device) => ({ type: 'makeSafe', device })),
  };
}

function halt(state: State): Step {
  if (!state.intent) return keep(state);
  return { state: { ...state, intent: null }, effects: [{ type: 'halt', device: state.intent.device }] };
}

/** A stamp from the future means the sender's idea of our clock is wrong, which is no better than late. */
function isStale(atMs: number, nowMs: number): boolean {
  return !(nowMs - atMs < INTENT_LIFETIME_MS && atMs <= nowMs + 10);
}

function keep(state: State): Step {
  return { state, effects: [] };
}

function refuse(state: State, refusal: string): Step {
  return { state, effects: [], refusal };
}

function including(devices: readonly string[], device: string): readonly string[] {
  return devices.includes(device) ? devices : [...devices, device];
}
