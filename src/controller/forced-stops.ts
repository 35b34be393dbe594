/** Picks out the stops that whoever was driving did not ask for. E-stops are announced apart from these. */
import { forcedBy } from '../client/protocol/disarm-texts.js';
import { causeText, REFUSAL_TEXT, revocationText, stopCauseText } from '../client/wording.js';
import { type Cause, isForced, type Stop } from '../safety/causes.js';
import type { Effect, Event, State, Step } from '../safety/supervisor.js';

export interface ForcedStop {
  /** For code to act on, such as `program-silent`. */
  readonly reason: string;
  readonly cause: string;
  /** The console, script or program that caused it, by acting or by failing. */
  readonly actor?: string | undefined;
  readonly device?: string | undefined;
}

/** One step of the supervisor, with the names of those concerned. */
export interface Transition extends Step<unknown> {
  readonly before: State<unknown>;
  /** A console's release says why it ended its motion. */
  readonly event: Event<unknown> & { readonly stop?: Stop | undefined };
  readonly sender: string | undefined;
  readonly holder: string | undefined;
  /** The program that was allowed before the step. */
  readonly program: string | undefined;
}

function ofDisarm(cause: Cause, { before, holder }: Transition): ForcedStop | undefined {
  const stop = { reason: cause.type, cause: causeText(cause), device: before.intent?.device };
  switch (cause.type) {
    case 'operator':
      return undefined;
    case 'device-lost':
      return { ...stop, device: cause.device };
    case 'took-control':
      return { ...stop, actor: cause.name };
    case 'left':
      return { ...stop, reason: 'console-gone', actor: cause.name };
    case 'told': {
      const reason = forcedBy(cause.text);
      return reason && { ...stop, reason, actor: reason === 'guardian' ? undefined : (cause.by ?? holder) };
    }
    default:
      return { ...stop, actor: 'by' in cause ? cause.by : undefined };
  }
}

function ofRevocation(
  { why }: Extract<Effect, { type: 'revoked' }>,
  { before, event, sender, holder, program }: Transition,
): ForcedStop | undefined {
  if (why === 'taken-back' && event.type !== 'stop') return undefined;
  const device = before.intent?.device ?? before.program?.leftOn[0];
  if (why === 'taken-back')
    return { reason: 'observer', cause: `${program}: stop key pressed by ${sender}`, actor: sender, device };
  const actor = { silent: program, gone: program, unfocused: holder, interrupted: sender }[why];
  return { reason: `program-${why}`, cause: `${program}: ${revocationText(why, sender)}`, actor, device };
}

function ofHalt(
  { why, device }: Extract<Effect, { type: 'halt' }>,
  { event, refusal, sender, holder, program }: Transition,
): ForcedStop | undefined {
  const driver = program ?? holder;
  const stop = { reason: why, actor: holder, device };
  switch (why) {
    case 'replaced':
      return undefined;
    case 'lapsed':
      return { ...stop, cause: 'the console did not renew its command in time' };
    case 'unwatched':
      return { ...stop, cause: `${program}: ${REFUSAL_TEXT.unwatched}` };
    case 'refused':
      return { ...stop, cause: REFUSAL_TEXT[refusal!], actor: driver };
    case 'interrupted':
      if (event.type === 'stop')
        return { reason: 'observer', cause: `stop key pressed by ${sender}`, actor: sender, device };
      if (sender === driver || sender === `a script of ${driver}`) return undefined;
      return { ...stop, cause: revocationText(why, sender), actor: sender };
    case 'released': {
      const told = event.stop;
      // A console says `suspended` as it quits.
      if (!told || !isForced(told) || told.type === 'suspended') return undefined;
      return { ...stop, reason: told.type, cause: stopCauseText(told) };
    }
  }
}

export function forcedStopsIn(transition: Transition): ForcedStop[] {
  const { before, state, effects } = transition;
  const stops = effects.map((effect) => {
    if (effect.type === 'revoked') return ofRevocation(effect, transition);
    return effect.type === 'halt' ? ofHalt(effect, transition) : undefined;
  });
  if (before.mode === 'armed' && state.mode === 'disarmed') stops.push(ofDisarm(state.cause, transition));
  return stops.filter((stop) => stop !== undefined);
}
