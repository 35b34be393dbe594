import { EventEmitter } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { GuardianClient } from '../../src/guardian/guardian-client.js';
import { pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

const debts = [{ entry: { id: 'kmc' } }];

function client({ starts = () => true, verdict = '[]' } = {}) {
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
        if (guardian.messages.at(-1).echo && !guardian.frozen)
          guardian.stdout.emit('data', Buffer.from('\n'));
      },
    };
    guardian.messages.push(...first);
    if (starts()) setTimeout(() => guardian.stdout.emit('data', Buffer.from(`\n${verdict}\n`)), 1);
    else guardian.kill();
    guardians.push(guardian);
    return guardian;
  };
  return { guardians, line: new GuardianClient(() => debts, spawn) };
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

  it('replaces each guardian that dies in the same turn, fully briefed', async () => {
    const { guardians, line } = client();
    line.setGoing(true);
    for (let lost = 0; lost < 10; lost++) {
      await pass(5);
      expect(line.unstoppable).toEqual([]);
      guardians[lost].emit('close');
      expect(guardians[lost + 1].messages).toMatchObject([{ accounts: debts }, { going: true }]);
      expect(line.unstoppable).toBeUndefined();
    }
  });

  it('passes on the devices that a guardian could not load', async () => {
    const { line } = client({ verdict: '[{"id":"kmc","problem":"no such module"}]' });
    line.ensure();
    await pass(5);
    expect(line.unstoppable).toEqual([{ id: 'kmc', problem: 'no such module' }]);
  });

  it('counts every device as unguarded when no guardian starts, and tries once a second until one does', async () => {
    let mended = false;
    const { guardians, line } = client({ starts: () => mended });
    line.ensure();
    await pass(900);
    expect([guardians.length, line.unstoppable]).toEqual([3, [{ id: 'kmc', problem: 'it does not start' }]]);
    await pass(1000);
    expect(guardians).toHaveLength(4);
    mended = true;
    await pass(1000);
    expect(line.unstoppable).toEqual([]);
  });

  it('replaces a guardian that is frozen', async () => {
    const { guardians, line } = client();
    line.setGoing(true);
    guardians[0].frozen = true;
    await pass(5100);
    expect(guardians).toHaveLength(2);
  });
});
