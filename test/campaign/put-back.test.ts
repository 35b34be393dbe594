import { expect, it } from 'vitest';
import { PUT_BACK, puttingBack } from './put-back.js';

it.each(Object.keys(PUT_BACK))('the fault %s still finds the source that it changes', (name) => {
  expect(() => puttingBack(name)).not.toThrow();
});
