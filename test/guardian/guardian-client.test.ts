import { EventEmitter } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { GuardianClient } from '../../src/guardian/guardian-client.js';
import { pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

function client() {
  const guardians = [];
  const spawn = (_pid, first) => {
    const guardian = Object.assign(new EventEmitter(), {
      messages: [],
      frozen: false,
      stdout: new EventEmitter(),
    });
    guardian.kill = () => setTimeout(() => guardian.emit('close'), 0);
    guardian.stdin = {
      writableLength: 0,
      write(line) {
        guardian.messages.push(JSON.parse(line));
        if (guardian.messages.at(-1).echo && !guardian.frozen) guardian.stdout.emit('data', '\n');
      },
    };
    guardian.messages.push(...first);
    queueMicrotask(() => guardian.stdout.emit('data', '\n'));
    guardians.push(guardian);
    return guardian;
  };
  return { guardians, line: new GuardianClient(() => ['the debts'], spawn) };
}

describe('the guardian client', () => {
  it('beats only while something is going', async () => {
    const { guardians, line } = client();
    line.setGoing(true);
    await pass(10_000);
    expect(guardians).toHaveLength(1);
    expect(guardians[0].messages.length).toBeGreaterThan(100);
    line.setGoing(false);
    expect(guardians[0].messages.at(-1)).toMatchObject({ type: 'beat', going: false });
    expect(vi.getTimerCount()).toBe(0);
  });

  it('replaces a guardian that dies, at once and fully briefed, but at most once a second', async () => {
    const { guardians, line } = client();
    line.setGoing(true);
    guardians[0].kill();
    await pass(5);
    expect(guardians[1].messages).toMatchObject([{ accounts: ['the debts'] }, { going: true }]);
    guardians[1].kill();
    await pass(900);
    expect(guardians).toHaveLength(2);
    await pass(110);
    expect(guardians).toHaveLength(3);
  });

  it('replaces a guardian that is frozen', async () => {
    const { guardians, line } = client();
    line.setGoing(true);
    guardians[0].frozen = true;
    await pass(5100);
    expect(guardians).toHaveLength(2);
  });
});
