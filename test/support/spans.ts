/** Sets of time, as lists of `{ from, to }`. */

export const covers = (spans, at) => spans.some(({ from, to }) => from <= at && at < to);
export const meets = (spans, from, to) => spans.some((span) => span.from <= to && span.to >= from);
export const lengthOf = (spans) => spans.reduce((sum, { from, to }) => sum + to - from, 0);

/** The same time, in order and without overlaps. */
export function merged(spans) {
  const result = [];
  for (const { from, to } of spans.toSorted((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (from <= to) result.push({ from, to });
  }
  return result;
}

export function without(spans, holes) {
  const ordered = merged(holes);
  return merged(spans).flatMap(({ from, to }) => {
    const pieces = [];
    for (const hole of ordered.filter((each) => each.from < to && each.to > from)) {
      if (hole.from > from) pieces.push({ from, to: hole.from });
      from = hole.to;
    }
    return from < to ? [...pieces, { from, to }] : pieces;
  });
}

/** A clock that all but stands still during `stalls`. It still creeps, so that events keep their order. */
export function clockWithout(stalls) {
  const ordered = merged(stalls);
  const lostBefore = [0];
  for (const { from, to } of ordered) lostBefore.push(lostBefore.at(-1) + to - from);
  return (at) => {
    let [begun, high] = [0, ordered.length];
    while (begun < high) {
      const middle = (begun + high) >> 1;
      if (ordered[middle].from <= at) begun = middle + 1;
      else high = middle;
    }
    const aheadMs = begun > 0 ? Math.max(0, ordered[begun - 1].to - at) : 0;
    return at - 0.999 * (lostBefore[begun] - aheadMs);
  };
}
