import type { Motion } from './supervisor.js';

/** Equal for motions that differ only in speed. A change of it is passed on without waiting. */
export function directionOf(motion: Motion<unknown>): string {
  if ('command' in motion) return '';
  return ('mps' in motion ? [motion.mps, motion.radps] : [motion.forward, motion.turn]).map(Math.sign).join();
}
