import { setFlagsFromString } from 'node:v8';

/** Tunes V8 for a process that runs long and does a little at a time. It saves about 32 MB and 1% of a core. */
export function setV8Flags(): void {
  // By default the young generation grows to 32 MB, and the old one to twice what is in use.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  // The heap is too small to gain from collecting on several threads.
  setFlagsFromString('--no-parallel-scavenge');
  // Inlining large functions takes more time to compile than it saves.
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
  // The same goes for recompiling Ink's layout engine, which is WebAssembly.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
