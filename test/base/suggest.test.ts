import { expect, it } from 'vitest';
import { nearest, suggest } from '../../src/base/suggest.js';

const CHOICES = ['sim', 'serve', 'estop', 'status', 'pay', 'send', 'pipe', 'runs', 'replay', 'max_speed_mps'];

it.each([
  ['stauts', 'status'],
  ['sned', 'send'],
  ['stop', 'estop'],
  ['PIPE', 'pipe'],
  ['run', 'runs'],
  ['max-sped-mps', 'max_speed_mps'],
  ['maxSpeed', 'max_speed_mps'],
])('takes %s for %s', (word, meant) => {
  expect(suggest(word, CHOICES)).toBe(`did you mean ${meant}?`);
});

it.each(['start', 'drive', 'play', 'ping', 'save', 'arm', 'ssh', 'map', 's', '', 'max_turn_rps'])(
  'offers nothing for "%s"',
  (word) => expect(nearest(word, CHOICES)).toBeUndefined(),
);

it('lists the choices when none is near', () => {
  expect(suggest('drive', ['sim', 'serve'])).toBe('use one of sim, serve');
});
