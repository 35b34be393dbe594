import { expect, it } from 'vitest';
import { wiring } from '../../src/devices/multivator/adapter.js';
import { WireLog } from '../../src/devices/wire-log.js';

it('keeps a command in sight, however much polling follows it', () => {
  const log = new WireLog(wiring);
  log.add('tx', Buffer.from('DiagSet Hitch=30\n'));
  for (let poll = 0; poll < 500; poll++) log.add('tx', Buffer.from('GetState Mode\n'));
  expect(log.latest().filter(({ routine }) => routine)).toHaveLength(100);
  expect(log.latest(true).map(({ text }) => text)).toEqual(['DiagSet Hitch=30']);
});

it.each([3, 100, 101, 250])('lists the newest of %i frames, oldest first', (count) => {
  const log = new WireLog(wiring);
  const lines = Array.from({ length: count }, (_, index) => `KeepAlive ${index}`);
  for (const line of lines) log.add('tx', Buffer.from(`${line}\n`));
  expect(log.latest().map(({ text }) => text)).toEqual(lines.slice(-100));
});

it.each([
  ['DiagSet Tiller[1]=30', 'tiller 0 to 30%'],
  ['DiagSet Tiller[6]=STOP', 'tillers 1, 2 STOP'],
  ['DiagSet Sprayer[80]=ON', 'sprayer 7 on'],
  ['Jog Tiller[4] down', 'jog tiller 2 down'],
  ['Jog Hitch up', 'jog hitch up'],
  ['SetMode Processing', 'SetMode Processing'],
])('%s is "%s" in the log', (command, words) => {
  expect(wiring.inWords(wiring.parse(command))).toBe(words);
});
