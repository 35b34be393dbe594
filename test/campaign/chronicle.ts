/** What happened in one world: the spans that the judge reads, and a trace for people. */
import { now } from '../../src/base/time.js';
import { emptyHistory } from './judge.js';
import { across, MACHINES, TWINS } from './machines.js';

const TRACE_MS = { before: 4000, after: 4000 };

export class Chronicle {
  history = emptyHistory();
  trace = [];
  /** What the operator did until it worked, and how many tries that took. */
  steps = [];

  /** Whether each KMC goes by the other's name. The history always speaks of machines. */
  swapped = false;
  /** From a swap until a controller has started, a report may use either name for a KMC. */
  ledgerHasOldNames = false;

  /** The machine that a name means now, or the name that a machine has. */
  across(id) {
    return across(id, this.swapped);
  }

  note(text) {
    this.trace.push({ at: now(), text });
  }

  noteStep(name, from, tries) {
    this.steps.push({ name, from, to: now(), tries });
  }

  /** Adds a span that starts now. */
  begin(list, more = {}, lengthMs = Infinity) {
    const from = now();
    const span = { from, to: from + lengthMs, ...more };
    this.history[list].push(span);
    return span;
  }

  end(span, afterMs = 0) {
    if (span) span.to = Math.min(span.to, now() + afterMs);
  }

  endAll(list, afterMs = 0) {
    for (const span of this.history[list]) this.end(span, afterMs);
  }

  /** The stop was made at some time since `from`. */
  claim(device, by, from = now()) {
    this.note(by);
    this.begin('claims', { devices: [device], by, from }, 0);
  }

  /** Takes each stop that a command's output reports as a claim. */
  readClaims(output, by, from) {
    for (const { id, title } of MACHINES) {
      if (this.ledgerHasOldNames && TWINS.includes(id)) continue;
      const line = new RegExp(`^ *${title}: (e-)?stop (sent|acknowledged)`, 'm').exec(output)?.[0].trim();
      if (line) this.claim(this.across(id), `${by} printed "${line}"`, from);
    }
  }

  traceAround(at) {
    return this.trace
      .filter((entry) => entry.at > at - TRACE_MS.before && entry.at < at + TRACE_MS.after)
      .map((entry) => `  ${String(Math.round(entry.at - at)).padStart(6)} ms  ${entry.text}`)
      .join('\n');
  }
}
