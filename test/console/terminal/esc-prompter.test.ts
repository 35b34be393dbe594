import { expect, it, onTestFinished, vi } from 'vitest';
import { InputDecoder } from '../../../src/console/terminal/decoder.js';
import { EscPrompter } from '../../../src/console/terminal/esc-prompter.js';

const REQUEST = '\x1bP\x1b[6n\x1b\\';
const ANSWER = Buffer.from('\x1b[24;1R');

function started(env) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const written = [];
  const prompter = new EscPrompter((text) => written.push(text), env);
  prompter.start();
  return { prompter, written };
}

it.each([
  [{ STY: '12.pts-0.robot', TERM: 'vt100' }, [REQUEST]],
  [{ TERM: 'screen.xterm-256color' }, [REQUEST]],
  [{ TERM: 'xterm-256color' }, []],
  [{}, []],
])('asks only inside screen: %j', (env, expected) => {
  const { written } = started(env);
  vi.advanceTimersByTime(200);
  expect(written).toEqual(expected);
});

it('has one request out at a time, asks again if it is lost, and asks nothing once stopped', () => {
  const { prompter, written } = started({ TERM: 'screen' });
  const after = (ms) => (vi.advanceTimersByTime(ms), [written.length, prompter.awaitsAnswer]);
  expect(after(2100)).toEqual([1, false]);
  expect(after(100)).toEqual([2, false]);
  prompter.heard(ANSWER);
  expect(after(200)).toEqual([3, true]);
  prompter.stop();
  prompter.heard(Buffer.from('w'));
  expect(after(0)).toEqual([3, true]);
  prompter.heard(ANSWER);
  expect(after(5000)).toEqual([3, false]);
});

it('gets an answer that is neither a key nor the answer to a ping', () => {
  const inputs = new InputDecoder().push(Buffer.concat([Buffer.from('\x1b'), ANSWER]), 0);
  expect(inputs).toMatchObject([{ type: 'key', name: 'esc' }]);
});
