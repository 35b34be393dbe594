/** The robot's components, gathered by name, since each node publishes only its own. The worst always shows. */
import { printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import { numberAt, textAt } from './json.js';

export const LEVELS = ['ok', 'warn', 'error', 'stale'] as const;
type Level = (typeof LEVELS)[number];
const SEVERITY: Readonly<Record<Level, number>> = { ok: 0, stale: 1, warn: 2, error: 3 };

/** Diagnostics are commonly published once a second, or less often. */
const STALE_MS = 5000;
/** Two components may share a name, so good news replaces bad only when that has not been repeated. */
const HOLD_MS = 2500;
const MAX_COMPONENTS = 1024;
const MAX_NAME = 500;
const MAX_ALARMS = 4;

interface Component {
  readonly name: string;
  readonly level: Level;
  readonly message: string;
}

type Heard = Component & { readonly atMs: number };

const levelNow = ({ level, atMs }: Heard): Level => (now() - atMs > STALE_MS ? 'stale' : level);
const severityOf = (heard: Heard): number => SEVERITY[levelNow(heard)];

function read(status: unknown): Heard {
  // The level is a byte, which some ROS 2 bridges send as a character. One that ROS does not define is no "ok".
  const level = LEVELS[numberAt(status, 'level') ?? textAt(status, 'level')?.charCodeAt(0) ?? -1] ?? 'warn';
  const [name, message] = [textAt(status, 'name') ?? '', textAt(status, 'message') ?? ''];
  return { name: printable(name, 60), level, message: printable(message, 120), atMs: now() };
}

export class Diagnostics {
  heardAtMs: number | undefined;
  readonly #components = new Map<string, Heard>();

  take(statuses: readonly unknown[]): void {
    for (const status of statuses) {
      const key = (textAt(status, 'name') ?? '').slice(0, MAX_NAME);
      const [before, heard] = [this.#components.get(key), read(status)];
      if (!before || severityOf(heard) >= severityOf(before) || now() - before.atMs > HOLD_MS)
        this.#components.set(key, heard);
      this.heardAtMs = now();
    }
    if (this.#components.size <= MAX_COMPONENTS) return;
    const worstFirst = [...this.#components].sort(([, a], [, b]) => severityOf(b) - severityOf(a));
    for (const [key] of worstFirst.slice(MAX_COMPONENTS)) this.#components.delete(key);
  }

  summary(): { ok: number; notOk: number; worst: Component | null } {
    const problems = this.#problems();
    return {
      ok: this.#components.size - problems.length,
      notOk: problems.length,
      worst: problems[0] ?? null,
    };
  }

  alarms(): string[] {
    const errors = this.#problems().filter(({ level }) => level === 'error');
    return [...new Set(errors.slice(0, MAX_ALARMS).map(({ name }) => `${name} reports an error`))];
  }

  /** The worst first. */
  #problems(): Component[] {
    return [...this.#components.values()]
      .filter((heard) => levelNow(heard) !== 'ok')
      .map((heard) => ({ name: heard.name, level: levelNow(heard), message: heard.message }))
      .sort((a, b) => SEVERITY[b.level] - SEVERITY[a.level] || (a.name < b.name ? -1 : 1));
  }
}
