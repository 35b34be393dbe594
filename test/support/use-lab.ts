import { onTestFinished } from 'vitest';
import { Lab } from './lab.js';

/** A lab that is cleared away when the current test ends. */
export async function useLab(...ids) {
  const lab = await Lab.with(...ids);
  onTestFinished(() => lab.close());
  return lab;
}
