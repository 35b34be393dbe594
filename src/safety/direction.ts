import type { Motion } from './supervisor.js';

/** Equal for motions that differ only in speed. A change of it is passed on without waiting. */
export function directionOf(motion: Motion<unknown>): string {
  if ('command' in motion) return '';
  if ('mps' in motion) return `${Math.sign(motion.mps)},${Math.sign(motion.radps)}`;
  return `${Math.sign(motion.forward)},${Math.sign(motion.turn)}`;
}
