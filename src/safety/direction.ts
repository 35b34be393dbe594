import type { Motion } from './supervisor.js';

/** Equal for motions that differ only in speed. A change of it is passed on without waiting. */
export function directionOf(motion: Motion<unknown>): string {
  if ('command' in motion) return '';
  const axes =
    'mps' in motion
      ? [motion.mps, motion.radps, motion.sidewaysMps]
      : [motion.forward, motion.turn, motion.sideways];
  return axes.map((axis = 0) => Math.sign(axis)).join();
}
