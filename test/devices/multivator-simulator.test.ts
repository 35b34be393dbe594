import { expect, it, vi } from 'vitest';
import { multivator } from '../../src/devices/multivator/index.js';
import { MultivatorSimulator } from '../../src/devices/multivator/simulator.js';

function board(sim = new MultivatorSimulator()) {
  const join = (close = () => {}) => {
    let replies = '';
    const handler = sim.accept({ write: (data) => (replies += data), close });
    return (text) => ((replies = ''), handler.data(Buffer.from(text)), replies);
  };
  return { sim, join, ask: join() };
}

it('answers each line in order, with CRLF, and an empty line for success', () => {
  const { ask } = board();
  expect(ask('KeepAlive\nGetState Mode\nBogus\nSetMode Diagnostics\r\nGetState Mo')).toMatch(
    /^\r\nUnset\r\nPARSE ERROR: .*\r\n\r\n$/,
  );
  expect(ask('de\n')).toBe('Diagnostics\r\n');
});

it.each([
  ['Unset', 'DiagSet Hitch=STOP'],
  ['Processing', 'DiagSet Sprayer[01]=ON'],
  ['Diagnostics', 'Process #10000'],
  ['Diagnostics', 'ProcessLowerHitch'],
  ['Diagnostics', 'DiagSet Hitch=101'],
  ['Unset', 'GetState Tiller[3]'],
  ['Unset', 'SetConfig TillerAccuracy=101'],
])('in %s, refuses %s in at most 63 characters', (mode, line) => {
  const { sim, ask } = board();
  sim.machine.mode = mode;
  expect(ask(`${line}\n`)).toMatch(/^ERROR: .{1,54}\r\n$/);
});

it('counts the line end in the 63 bytes, and runs the tail of a longer line', () => {
  const { ask } = board();
  expect(ask(`${'x'.repeat(62)}\n`).split('\n')).toHaveLength(2);
  expect(ask(`${'x'.repeat(63)}GetState Mode\n`)).toMatch(/too long\r\nUnset\r\n$/);
});

it('serves eight clients one machine, and turns a ninth away', () => {
  const { join, ask } = board();
  const others = Array.from({ length: 7 }, () => join());
  ask('SetMode Processing\n');
  expect(others.map((other) => other('GetState Mode\n'))).toEqual(Array(7).fill('Processing\r\n'));
  const close = vi.fn();
  join(close);
  expect(close).toHaveBeenCalled();
});

it('schedules a weed: the tiller early by its travel, the sprayer around the delay, extended by another', () => {
  const { sim, ask } = board();
  ask('SetConfig ResponseDelay=1000\nSetConfig TillerLowerTime=500\nSetMode Processing\nProcess #11000\n');
  const at = (ms) => (
    sim.tick(ms),
    ask('GetState Tiller[0]\nGetState Sprayer[0]\n').replace(/.*"target":|\r\n$/g, '')
  );
  expect([at(0), at(400), at(400)]).toEqual([
    '90,"until":400}\r\nOFF 800',
    '10,"until":800}\r\nOFF 400',
    '10,"until":400}\r\nON 400',
  ]);
  expect(at(400)).toBe('90}\r\nOFF');
  ask('Process #00080\n');
  sim.tick(200);
  ask('Process #00080\n');
  sim.tick(700);
  expect(ask('GetState Sprayer[7]\n')).toBe('ON 500\r\n');
});

it('stops work at the end of a row until the hitch is lowered', () => {
  const { ask } = board();
  ask('SetMode Processing\nProcess #01000\nProcessRaiseHitch\nProcess #01000\n');
  expect(ask('GetState Sprayer[0]\nProcessLowerHitch\nProcess #01000\nGetState Sprayer[0]\n')).toBe(
    'OFF\r\n\r\n\r\nOFF 1800\r\n',
  );
});

it('e-stops invisibly when only parse errors come for 2 s, and then does not move', () => {
  const { sim, ask } = board();
  ask('SetMode Diagnostics\nDiagSet Hitch=0\n');
  sim.tick(1000);
  ask('Bogus\n');
  sim.tick(1000);
  expect([sim.estopped, ask('GetState Hitch\n')]).toEqual([true, '{"height":55,"dh":-1,"target":0}\r\n']);
});

it('starts blank on request, keeps what is written, and moves its hitch only once that is set up', async () => {
  const { sim, ask } = board(await multivator.simulator({ blank: true }));
  expect(ask('GetState Configuration[KeepAliveTimeout]\n')).toBe('65535\r\n');
  expect(ask('SetMode Diagnostics\nDiagSet Hitch=0\n')).toBe('\r\n\r\n');
  sim.tick(1000);
  expect(sim.machine.hitch.height).toBe(80);
  expect(ask('SetConfig HitchAccuracy=2\nGetState Configuration[HitchAccuracy]\n')).toBe('\r\n2\r\n');
  sim.tick(1000);
  expect(sim.machine.hitch.height).toBe(55);
});
