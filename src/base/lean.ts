import { setFlagsFromString } from 'node:v8';

/** Tunes V8 for a process that runs long and does a little at a time. */
export function runLean(): void {
  // Its young generation would grow to 32 MB, and garbage would double the old one.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  setFlagsFromString('--no-parallel-scavenge');
  // Inlining large functions costs the compiler time and memory, and all of the gain is in the small ones.
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
  // Small frames never need the speed that recompiling Ink's layout engine would give.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
