import { setFlagsFromString } from 'node:v8';

/**
 * For processes that run long and do a little at a time: V8 would grow its young generation to
 * 32 MB, and recompile Ink's layout engine for a speed that small frames never need. Inlining
 * doubles the compiler's work and gains nothing in code that runs for microseconds between sleeps.
 */
export function runLean(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--no-parallel-scavenge');
  setFlagsFromString('--no-turbo-inlining');
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
