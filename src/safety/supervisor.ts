/** The safety state and the one gate that every command passes. Pure: time is a parameter. */
import type { Cause, Halt, Refusal, Revocation } from './causes.js';
import { unlatched, withCause } from './latch.js';
import type { CommandKind, Event, Intent, Mode, Sent, State, Step } from './supervisor-types.js';

export type * from './supervisor-types.js';

/** How long a request stays valid, counted from when the operator made it. */
export const INTENT_LIFETIME_MS = 250;
/** An operator, or a program with something left on, that is silent for this long is taken to be gone. */
export const GONE_MS = 1000;
const LIMIT_STEP_PERCENT = 10;

const AT_REST = { intent: null, commanded: [], overridden: [], program: null };

export function initialState<C = string>(driven: string | null, limitPercent: number): State<C> {
  const unheard = { lastPress: null, operatorAtMs: 0, pace: 1, linked: [], latch: unlatched() };
  return { mode: 'disarmed', cause: { type: 'start' }, limitPercent, driven, ...unheard, ...AT_REST };
}

/** Deadlines are checked before every event, so a late timer cannot let a renewal revive an intent. */
export function step<C>(state: State<C>, event: Event<C>, nowMs: number): Step<C> {
  return then(expire(state, nowMs), (expired) => apply(expired, event, nowMs));
}

/** When the present intent ends unless it is renewed. */
export function deadlineOf<C>({ intent, operatorAtMs }: State<C>): number | undefined {
  if (!intent) return undefined;
  if (intent.program === undefined) return endOf(intent);
  return Math.min(programEndOf(intent), endOf({ atMs: operatorAtMs }));
}

/** Whether the loss of this device would disarm. */
function isInUse<C>({ mode, driven, commanded }: State<C>, device: string): boolean {
  return mode === 'armed' && (device === driven || commanded.includes(device));
}

function expire<C>(state: State<C>, nowMs: number): Step<C> {
  const { intent, program } = state;
  if (state.mode === 'armed' && nowMs - state.operatorAtMs >= GONE_MS)
    return disarm(state, { ...state.cause, type: 'console-silent' });
  if (nowMs - (program?.heardAtMs ?? nowMs) >= GONE_MS) return revoke(state, 'silent');
  if (!intent || nowMs < deadlineOf(state)!) return keep(state);
  if (intent.program === undefined) return halt(state, 'lapsed');
  return nowMs >= programEndOf(intent) ? revoke(state, 'silent') : halt(state, 'unwatched');
}

function apply<C>(state: State<C>, event: Event<C>, nowMs: number): Step<C> {
  switch (event.type) {
    case 'estop':
      return estop(state, event.cause, event.byOperator);
    case 'disarm':
      return disarm(state, event.cause);
    case 'linkLost': {
      const next = { ...state, linked: state.linked.filter((device) => device !== event.device) };
      if (event.estop) return estop(next, event.cause);
      return isInUse(state, event.device) ? disarm(next, event.cause) : keep(next);
    }
    case 'revoke':
      return revoke(state, event.why);
    case 'release':
      return letGo(state);
    case 'stop':
      return then(revoke(state, 'taken-back'), (revoked) => halt(revoked, 'interrupted'));
    case 'select':
      return letGo({ ...state, driven: event.device });
    case 'linkUp':
      return keep({ ...state, linked: including(state.linked, event.device) });
    case 'arm':
      if (state.mode === 'estop') return refuse(state, 'latched');
      if (isStale(event, nowMs)) return refuse(state, 'late');
      return keep({
        ...state,
        mode: 'armed',
        cause: { type: 'armed', by: event.by },
        operatorAtMs: event.atMs,
      });
    case 'clear':
      return clear(state, event, nowMs);
    case 'alive':
      return keep(
        isStale(event, nowMs) ? state : { ...state, operatorAtMs: event.atMs, pace: event.pace ?? 1 },
      );
    case 'allow':
      return allow(state, event, nowMs);
    case 'heard': {
      const { program } = state;
      const counts = program?.id === event.program && program.heardAtMs !== null && !isStale(event, nowMs);
      return keep(counts ? { ...state, program: { ...program, heardAtMs: event.atMs } } : state);
    }
    case 'limit': {
      const wanted = state.limitPercent + event.steps * LIMIT_STEP_PERCENT;
      return keep({ ...state, limitPercent: Math.min(100, Math.max(LIMIT_STEP_PERCENT, wanted)) });
    }
    case 'override':
      return override(state, event, nowMs);
    case 'intent':
      return event.program === undefined ? follow(state, event, nowMs) : followProgram(state, event, nowMs);
    case 'command':
      return pass(state, event, nowMs);
    case 'tick':
      return sustain(state);
  }
}

export function unarmed({ mode }: { readonly mode: Mode }): Refusal | undefined {
  return ({ armed: undefined, disarmed: 'not-armed', estop: 'latched' } as const)[mode];
}

/** Why nothing may move on this device now, if that is so. */
function gate(state: State<unknown>, request: Sent, nowMs: number): Refusal | undefined {
  if (state.mode !== 'armed') return unarmed(state);
  if (request.program !== undefined) {
    if (request.program !== state.program?.id) return 'not-allowed';
    if (isStale({ atMs: state.operatorAtMs }, nowMs)) return 'unwatched';
  }
  if (!state.linked.includes(request.device)) return 'not-ready';
  return isStale(request, nowMs) ? 'late' : undefined;
}

function pass<C>(state: State<C>, command: Sent & { kind: CommandKind }, nowMs: number): Step<C> {
  const { kind, device, program, atMs } = command;
  if (kind === 'query' || kind === 'setting') return keep(state);
  if (kind === 'stop') return interrupt(state, command);
  const refusal = gate(state, command, nowMs);
  if (refusal) return refuse(state, refusal);
  const next = { ...state, commanded: including(state.commanded, device) };
  if (program === undefined) return interrupt(next, command);
  const leftOn = including(state.program!.leftOn, device);
  return interrupt({ ...next, program: { id: program, heardAtMs: atMs, leftOn } }, command);
}

/** A command ends held motion on its device. Otherwise the next renewal would undo the command. */
function interrupt<C>(state: State<C>, { device, program }: Sent): Step<C> {
  const held = state.intent?.device === device;
  const overrules = state.program && state.program.id !== program;
  if (overrules && (held || state.program.leftOn.includes(device))) return revoke(state, 'interrupted');
  return held ? halt(state, 'interrupted') : keep(state);
}

function follow<C>(before: State<C>, intent: Intent<C>, nowMs: number): Step<C> {
  if (intent.press === before.lastPress && before.intent?.press !== intent.press) return keep(before);
  // Any drive key ends a program's turn, even if the key itself is then refused.
  return then(revoke({ ...before, lastPress: intent.press }, 'taken-back'), (state) => {
    const wrongVehicle = !('command' in intent.motion) && intent.device !== state.driven;
    const refusal = wrongVehicle ? 'not-driven' : gate(state, intent, nowMs);
    if (refusal) return { ...halt(state, 'refused'), refusal };
    const limit = ('command' in intent.motion ? 1 : state.limitPercent / 100) * (intent.pace ?? 1);
    return move({ ...state, operatorAtMs: intent.atMs }, intent, limit);
  });
}

function followProgram<C>(state: State<C>, intent: Intent<C>, nowMs: number): Step<C> {
  const refusal = gate(state, intent, nowMs);
  // The refused line may have been the program's zero, which must not wait for a long timeout.
  const replacesLong = isLong(state.intent) && state.intent.program === intent.program;
  if (refusal) return replacesLong ? { ...halt(state, 'refused'), refusal } : refuse(state, refusal);
  const program = { ...state.program!, heardAtMs: intent.atMs };
  // The vehicle that a program drives is the one that a drive key takes over.
  const driven = 'command' in intent.motion ? state.driven : intent.device;
  return moveProgram({ ...state, program, driven }, intent);
}

/** An adapter lets motion lapse soon after the usual lifetime, so a program's longer one is renewed for it. */
function sustain<C>(state: State<C>): Step<C> {
  return isLong(state.intent) ? moveProgram(state, state.intent) : keep(state);
}

function isLong<C>(intent: Intent<C> | null): intent is Intent<C> & { program: number } {
  return intent?.program !== undefined && programEndOf(intent) > endOf(intent);
}

function moveProgram<C>(state: State<C>, intent: Intent<C>): Step<C> {
  return move(state, intent, (state.limitPercent / 100) * state.pace);
}

function move<C>(before: State<C>, intent: Intent<C>, limit: number): Step<C> {
  const { device, motion } = intent;
  return then(before.intent?.device === device ? keep(before) : halt(before, 'replaced'), (state) => ({
    state: { ...state, intent, commanded: including(state.commanded, device) },
    effects: [{ type: 'move', device, motion, limit }],
  }));
}

function allow<C>(before: State<C>, event: { program: number; atMs: number }, nowMs: number): Step<C> {
  const refusal = unarmed(before) ?? (isStale(event, nowMs) ? 'late' : undefined);
  if (refusal) return refuse(before, refusal);
  if (before.program?.id === event.program) return keep(before);
  const program = { id: event.program, heardAtMs: null, leftOn: [] };
  return then(revoke(before, 'taken-back'), (state) =>
    halt({ ...state, program, operatorAtMs: event.atMs }, 'replaced'),
  );
}

/** Ending an override is a stop, and so is never refused. */
function override<C>(state: State<C>, event: Extract<Event, { type: 'override' }>, nowMs: number): Step<C> {
  const others = state.overridden.filter((device) => device !== event.device);
  if (!event.on) return keep({ ...state, overridden: others });
  const refusal = gate(state, event, nowMs);
  return refusal ? refuse(state, refusal) : keep({ ...state, overridden: [...others, event.device] });
}

function revoke<C>(state: State<C>, why: Revocation): Step<C> {
  if (!state.program) return keep(state);
  const { id, leftOn } = state.program;
  const halted = halt({ ...state, program: null }, 'replaced');
  const effects = [
    ...halted.effects,
    ...leftOn.map(makeSafe),
    { type: 'revoked', program: id, why } as const,
  ];
  return { ...halted, effects };
}

function estop<C>(state: State<C>, cause: Cause, byOperator = false): Step<C> {
  const latch = withCause(state.latch, cause, byOperator);
  return {
    state: { ...state, mode: 'estop', cause: latch.causes[0]!, latch, ...AT_REST },
    effects: [{ type: 'estop' }],
  };
}

function clear<C>(state: State<C>, event: Extract<Event, { type: 'clear' }>, nowMs: number): Step<C> {
  const { serial } = state.latch;
  if (state.mode !== 'estop') return keep(state);
  if (isStale(event, nowMs)) return refuse(state, 'late');
  if ((event.serial ?? serial) !== serial) return refuse(state, 'latched');
  return keep({
    ...state,
    mode: 'disarmed',
    cause: { type: 'cleared', by: event.by },
    latch: unlatched(serial),
  });
}

function disarm<C>(state: State<C>, cause: Cause): Step<C> {
  if (state.mode !== 'armed') return keep(state);
  return { state: { ...state, mode: 'disarmed', cause, ...AT_REST }, effects: state.commanded.map(makeSafe) };
}

/** Ends the operator's own motion, and leaves a program's. */
function letGo<C>(state: State<C>): Step<C> {
  return state.program ? keep(state) : halt(state, 'released');
}

function halt<C>(state: State<C>, why: Halt): Step<C> {
  if (!state.intent) return keep(state);
  const { device, press } = state.intent;
  return { state: { ...state, intent: null }, effects: [{ type: 'halt', device, press, why }] };
}

function makeSafe(device: string): { type: 'makeSafe'; device: string } {
  return { type: 'makeSafe', device };
}

function endOf({ atMs, lifeMs = INTENT_LIFETIME_MS }: Pick<Intent<unknown>, 'atMs' | 'lifeMs'>): number {
  return atMs + Math.min(lifeMs, INTENT_LIFETIME_MS);
}

function programEndOf({ atMs, lifeMs = INTENT_LIFETIME_MS }: Intent<unknown>): number {
  return atMs + Math.min(lifeMs, GONE_MS);
}

/** A time in the future counts as stale too: the sender has misjudged our clock. */
function isStale(request: Pick<Intent<unknown>, 'atMs' | 'lifeMs'>, nowMs: number): boolean {
  return !(nowMs < endOf(request) && request.atMs <= nowMs + 10);
}

function then<C>(first: Step<C>, go: (state: State<C>) => Step<C>): Step<C> {
  const next = go(first.state);
  return { ...next, effects: [...first.effects, ...next.effects] };
}

function keep<C>(state: State<C>): Step<C> {
  return { state, effects: [] };
}

function refuse<C>(state: State<C>, refusal: Refusal): Step<C> {
  return { state, effects: [], refusal };
}

function including(devices: readonly string[], device: string): readonly string[] {
  return devices.includes(device) ? devices : [...devices, device];
}
