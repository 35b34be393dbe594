import { setFlagsFromString } from 'node:v8';

/** Tunes V8 for a process that runs long and does a little at a time. */
export function runLean(): void {
  // Its young generation would grow to 32 MB, and garbage would double the old one.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  setFlagsFromString('--no-parallel-scavenge');
  // Inlining adds much to the compiler's work, and gains nothing in code that runs for microseconds between sleeps.
  setFlagsFromString('--no-turbo-inlining');
  // Small frames never need the speed that recompiling Ink's layout engine would give.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
