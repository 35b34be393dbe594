/**
 * Judges what the simulators did against what the operator did. Pure, and blind to the program's reasons.
 * Every limit is counted on a clock that stands still while the machine keeps a process from running.
 */
import { clockWithout, covers, lengthOf, meets, without } from '../support/spans.js';

/** How long motion may outlast the hand, start after it, and outlast a claimed stop. */
const LIMITS_MS = { runOn: 500, lateStart: 400, afterClaim: 150 };
/** How long a guardian may take to find that its controller is frozen, beyond an ordinary stop. */
const DETECTION_MS = 300;
/** Time for a process that has just woken or loaded to read what is owed and open its links. */
const WAKING_MS = 600;
/** The longest back-off of a link, and time for its greeting. */
const REOPENING_MS = 2600;
/** Time for what a lagging link held to be answered, and for the next command to follow. */
const CATCHING_UP_MS = 200;
/** What was to go into the ledger this shortly before its writers were struck may not have got there. */
const LEDGER_MS = { motion: 100, latch: 300 };
/** A connection that opens or closes this near to a lag or a long stall may have done so because of it. */
const REDIAL = { nearMs: 1500, stalledMs: 250 };
const LOOK_BACK_MS = 15_000;

/** Each list holds spans, `{ from, to }`. One with `devices` concerns only those. */
export function emptyHistory() {
  return {
    /** A device was being driven. */
    motions: [],
    /** A key was down, or a program was writing. */
    hands: [],
    /** A sprayer was switched on, with its operator still there. */
    leftOn: [],
    /** No hand could be heard: the terminal, the console or the controller was out. */
    deaf: [],
    latches: [],
    /** A stop was made at some time in the span, and at its end `by` reported it sent or acknowledged. */
    claims: [],
    /** The machine kept a process from running. */
    stalls: [],
    /** Commands were held up on their way. */
    delays: [],
    /** A device's replies were. */
    lateReplies: [],
    /** A device could not be reached. */
    cuts: [],
    /** An instant at which a TCP connection opened or closed. */
    redials: [],
    /** An instant at which the controller was killed or frozen. */
    strikes: [],
    /** The controller was frozen, perhaps with a command half sent. */
    freezes: [],
    /** Every controller and guardian had been killed or frozen, or was still loading. */
    unguarded: [],
  };
}

const mapLists = (lists, change) =>
  Object.fromEntries(Object.entries(lists).map(([name, spans]) => [name, change(spans)]));
const longer = (spans, ms) => spans.map(({ from, to }) => ({ from, to: to + ms }));

/** When no stop could be expected to get through. */
function outagesIn({ cuts, delays, lateReplies, redials }) {
  const reopenings = redials.flatMap(({ from: at, stalled }) => {
    const lags = [...delays, ...lateReplies].filter((lag) =>
      meets([lag], at - REDIAL.nearMs, at + REDIAL.nearMs),
    );
    const spans = lags.map(({ from, to }) => ({ from: Math.max(from, at), to: Math.max(to, at) }));
    return stalled ? [...spans, { from: at, to: at }] : spans;
  });
  return [...longer(delays, CATCHING_UP_MS), ...longer([...cuts, ...reopenings], REOPENING_MS)];
}

const unrecorded = ({ strikes, unguarded }, at, ms) =>
  strikes.some(
    (strike) => Math.abs(strike.from - at) < ms && meets(unguarded, strike.from, strike.from + 5000),
  );

function judgeMotion(near, { from, to, devices: [device] }, everyHand) {
  const { hands, leftOn, deaf, latches, delays, freezes, strikes, unguarded, cuts, claims } = near;
  const violation = (at, text) => ({ at, kind: covers(latches, at) ? 'e-stop' : 'hand', text });

  const asked = without([...hands, ...leftOn], latches).findLast((span) => span.from <= from);
  const askedAt = Math.min(from, asked?.to ?? from - LOOK_BACK_MS);
  const lateMs = lengthOf(without([{ from: askedAt, to: from }], [...delays, ...freezes]));
  const meant = everyHand.find((hand) => covers([hand], from))?.devices?.[0];
  if (lateMs > LIMITS_MS.lateStart && meant && !covers(latches, from))
    return { at: from, kind: 'wrong-device', text: `moved when ${meant} was meant` };
  if (lateMs > LIMITS_MS.lateStart)
    return violation(
      from,
      asked ? `started ${Math.round(lateMs)} ms after it was last asked for` : 'started unasked',
    );
  if (unrecorded(near, from, LEDGER_MS.motion)) return undefined;

  const allowed = without([...leftOn, ...without(hands, deaf)], latches);
  const excuses = [...outagesIn(near), ...longer(strikes, DETECTION_MS), ...longer(unguarded, WAKING_MS)];
  for (const unwanted of without([{ from, to }], allowed)) {
    const unexcused = without([unwanted], excuses);
    if (lengthOf(unexcused) > LIMITS_MS.runOn)
      return violation(
        unexcused[0].from,
        `ran on for ${Math.round(lengthOf(unexcused))} ms that nothing excuses`,
      );
  }

  const claim = claims.find(
    (each) =>
      askedAt < each.from - LIMITS_MS.afterClaim &&
      to > each.to + LIMITS_MS.afterClaim &&
      // The Suspension never answers, so "sent" says only that the bytes were written.
      !(device === 'suspension' && meets([...delays, ...cuts], each.from, each.to + LIMITS_MS.afterClaim)),
  );
  return claim && { at: claim.to, kind: 'claim', text: `moved after ${claim.by}` };
}

/** At most one `{ kind, device, at, text }` for each motion, of kind `hand`, `wrong-device`, `e-stop` or `claim`. */
export function judge({ stalls, ...lists }) {
  const clock = clockWithout(stalls);
  const stalledBefore = (at) => REDIAL.nearMs - (clock(at) - clock(at - REDIAL.nearMs)) >= REDIAL.stalledMs;
  const redials = lists.redials.map((redial) => ({ ...redial, stalled: stalledBefore(redial.from) }));
  const timed = mapLists({ ...lists, redials }, (spans) =>
    spans.map((span) => ({ ...span, from: clock(span.from), to: clock(span.to) })),
  );
  // Nobody clears a latch that was never recorded, so it outlasts the look back to its cause.
  timed.latches = timed.latches.filter((latch) => !unrecorded(timed, latch.from, LEDGER_MS.latch));
  const realTime = (at) => {
    let real = at;
    for (let step = 2 ** 30; step >= 1; step /= 2) if (clock(real + step) <= at) real += step;
    return real;
  };
  return timed.motions.flatMap((motion) => {
    const [device] = motion.devices;
    const bears = ({ from, to, devices }) =>
      to > motion.from - LOOK_BACK_MS &&
      from < motion.to + LOOK_BACK_MS &&
      (devices?.includes(device) ?? true);
    const found = judgeMotion(
      mapLists(timed, (spans) => spans.filter(bears)),
      motion,
      timed.hands,
    );
    return found ? { ...found, device, at: realTime(found.at) } : [];
  });
}
