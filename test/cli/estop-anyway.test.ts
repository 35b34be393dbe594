import { expect, it } from 'vitest';
import { asksForEstop, salvage } from '../../src/cli/estop-anyway.js';

const asks = (line) => asksForEstop(salvage(line.split(' ')));

it.each([
  'estop --now',
  'estop car1',
  'E-STOP',
  'stop',
  'estop --sim',
  '--estop',
  '--config a.toml emergency-stop',
  'send estop',
  'send kmc estop',
  'send multivatr Estop --for x',
  'send multivator KeepAlive;Estop;nonsense',
])('takes "%s" for an e-stop', (line) => expect(asks(line)).toBe(true));

it.each([
  'status --estop',
  'replay estop.mcap',
  '--record estop --bogus',
  'send kmc stop',
  'send kmc speed --config estop',
  'help estop --bogus',
  'stop --help',
  'e-stop -h',
  'send --sim kmc estop',
])('does not take "%s" for one', (line) => expect(asks(line)).toBe(false));

it('keeps the flags that can be made out', () => {
  expect(salvage('estop --ssh a --now --ssh=b --ssh --fleet --config'.split(' '))).toEqual({
    args: ['estop', '--now'],
    flags: { ssh: 'b', fleet: true },
    hosts: ['a', 'b'],
  });
});
