/** Follows one lab's processes through /proc: what each is, and how long the machine kept it waiting. */
import { readdirSync, readFileSync } from 'node:fs';
import { stateOf } from '../support/lab.js';

/** A process shows its parent's name and home until it has exec'd, so it is looked at in this many censuses. */
const LOOKS = 20;
/** Each counts as loaded once it has been idle for this long, which holds however slow the processor is. */
const IDLE_MS = { controller: 500, guardian: 250 };

/** A wait this short for each turn on a processor is ordinary, and the judge's limits allow for it. */
const ORDINARY_WAIT_MS = 4;

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

function roleOf(pid) {
  const words = read(pid, 'cmdline').split('\0');
  const runs = (file) => words.some((word) => word.endsWith(`/${file}`));
  if (runs('guardian.js')) return 'guardian';
  return runs('controller.js') ? 'controller' : 'other';
}

/** How long its main thread has run and has waited for a processor, and how many turns it has had. */
function timesOf(pid) {
  const [ranNs = 0, waitedNs = 0, turns = 0] = read(pid, 'schedstat').split(' ').map(Number);
  return { ranMs: ranNs / 1e6, waitedMs: waitedNs / 1e6, turns };
}

const NEWCOMER = { idleMs: 0, ranMs: 0, waitedMs: 0, turns: 0 };

export class Census {
  #looks = new Map(readdirSync('/proc').map((pid) => [pid, LOOKS]));
  #ours = new Map([[process.pid, { role: 'campaign', idleMs: 0, ...timesOf(process.pid) }]]);
  #takenAt = performance.now();

  constructor(lab) {
    this.lab = lab;
  }

  /** A `serve` renames itself, so its command line does not tell. */
  addController(pid) {
    this.#looks.set(String(pid), LOOKS);
    this.#ours.set(pid, { ...NEWCOMER, role: 'controller' });
  }

  /** A killed process can linger on a busy machine, and must not count as ready. */
  forget(pids) {
    for (const pid of pids) {
      this.#looks.set(String(pid), LOOKS);
      this.#ours.delete(pid);
    }
  }

  has(pid) {
    return read(pid, 'environ').includes(`HOME=${this.lab.folder}\0`);
  }

  pids(role) {
    this.#discover(0);
    return [...this.#ours].filter(([pid, each]) => each.role === role && stateOf(pid)).map(([pid]) => pid);
  }

  /** As of the last census, there was no controller and no guardian. */
  get deserted() {
    return ![...this.#ours.values()].some(({ role }) => role in IDLE_MS);
  }

  /** How long some process was kept waiting since the last call, and which kinds are ready to send stops. */
  take() {
    this.#discover(1);
    const elapsedMs = performance.now() - this.#takenAt;
    this.#takenAt += elapsedMs;
    const waits = [];
    const able = { controller: [], guardian: [] };
    for (const [pid, each] of this.#ours) {
      const state = stateOf(pid);
      if (!state) {
        this.#ours.delete(pid);
        continue;
      }
      const times = timesOf(pid);
      // A wait for the disk is not counted by the kernel, and can only be caught in the act.
      const waitedMs = state === 'D' ? elapsedMs : times.waitedMs - each.waitedMs;
      waits.push(Math.max(0, waitedMs - ORDINARY_WAIT_MS * (times.turns - each.turns)));
      if (state === 'S' && !this.#awaitsPlan(pid, each.role))
        each.idleMs += Math.max(0, elapsedMs - waitedMs - (times.ranMs - each.ranMs));
      Object.assign(each, times);
      able[each.role]?.push(state !== 'T' && each.idleMs >= IDLE_MS[each.role]);
    }
    // A stop passes through one process after another, so the waits of all count, taken as independent.
    const free = waits.reduce((share, ms) => share * Math.max(0, 1 - ms / elapsedMs), 1);
    const isReady = (all) => all.length > 0 && all.every(Boolean);
    const ready = { controller: isReady(able.controller), guardian: isReady(able.guardian) };
    return { waitMs: Math.max((1 - free) * elapsedMs, ...waits), ready };
  }

  /** A console forks its controller first. If it is then frozen, that one is idle but knows of no device. */
  #awaitsPlan(pid, role) {
    if (role !== 'controller') return false;
    const [, parent] = read(pid, 'stat').split(') ')[1]?.split(' ') ?? [];
    return stateOf(parent) === 'T' && !this.lab.controllers.includes(pid);
  }

  #discover(counts) {
    const listed = readdirSync('/proc');
    for (const name of listed) {
      const looks = this.#looks.get(name) ?? 0;
      if (looks >= LOOKS) continue;
      this.#looks.set(name, looks + counts);
      if (!this.has(name)) continue;
      const pid = Number(name);
      this.#ours.set(pid, { ...NEWCOMER, ...this.#ours.get(pid), role: roleOf(pid) });
    }
    // Pids come round again.
    const present = new Set(listed);
    for (const name of this.#looks.keys()) if (!present.has(name)) this.#looks.delete(name);
  }
}
