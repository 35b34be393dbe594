import { expect, it } from 'vitest';
import { judgeRePresses } from './re-presses.js';

const steps = (count, name, tries, stalled = false) => Array(count).fill({ name, tries, stalled });

it('counts re-presses in all, and for each step that had any', () => {
  const all = [
    ...steps(9, 'arm', 1),
    ...steps(1, 'arm', 3),
    ...steps(1, 'jog', 2, true),
    ...steps(2, 'clear', 1),
  ];
  expect(judgeRePresses(all)).toEqual({
    areTheRule: false,
    lines: [
      'Re-presses: 3 in 2 of 13 steps (1 in a stall)',
      '  arm: 2 in 1 of 10 steps',
      '  jog: 1 in 1 of 1 steps (1 in a stall)',
    ],
  });
});

it.each([
  ['most steps of one kind', [...steps(3, 'jog', 2), ...steps(2, 'jog', 1), ...steps(90, 'arm', 1)], true],
  ['half of one kind', [...steps(3, 'jog', 2), ...steps(3, 'jog', 1), ...steps(90, 'arm', 1)], false],
  ['over a fifth of all', [...steps(3, 'arm', 2), ...steps(11, 'arm', 1)], true],
  ['a fifth of all', [...steps(3, 'arm', 2), ...steps(12, 'arm', 1)], false],
  ['two steps', steps(2, 'arm', 5), false],
  ['steps in a stall', steps(20, 'arm', 2, true), false],
])('judges re-presses in %s', (_, all, areTheRule) => {
  expect(judgeRePresses(all).areTheRule).toBe(areTheRule);
});
