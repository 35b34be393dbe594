import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeRecord, encodeRecord, NO_DEBT, sumOf } from '../../src/ledger/record.js';

const fixture = readFileSync('test/fixtures/ledger-v1.json');
const record = JSON.parse(String(fixture));
const decode = (value) => decodeRecord(Buffer.from(JSON.stringify(value)));

describe('a ledger record', () => {
  it('of version 1 opens whole, and is written back as the same bytes', () => {
    expect(decodeRecord(fixture)).toEqual({
      version: 1,
      device: 'battlecreek',
      address: 'localhost:8374',
      names: ['127.0.0.1:8374'],
      owner: { pid: 4242, role: 'controller' },
      going: ['motor 2'],
      owed: 'estop',
      latch: { cause: 'Space pressed', wallMs: 1797840000000 },
      settings: { address: 'localhost:8374', dialect: 'auto' },
    });
    expect(encodeRecord(decodeRecord(fixture))).toEqual(fixture);
  });

  it('of a named device opens whole, with every optional field', () => {
    const named = readFileSync('test/fixtures/ledger-v1-named-device.json');
    expect(decodeRecord(named)).toMatchObject({
      device: 'ros',
      name: 'base',
      machine: '/cmd_vel',
      writtenAt: { boot: '0f0f0f0f-1111-4222-8333-444444444444', uptimeS: 4889.15 },
      latch: { wallMs: 1798188209316, later: [{ wallMs: 1798188211121 }] },
      settings: { learned: { message_type: 'geometry_msgs/Twist' } },
    });
    expect(encodeRecord(decodeRecord(named))).toEqual(named);
    for (const field of ['name', 'machine', 'writtenAt'])
      expect(decode({ ...JSON.parse(String(named)), [field]: 7 })).toBeUndefined();
  });

  it('is refused if it is newer, lacks a field, or has one of the wrong kind', () => {
    expect(decode({ ...record, version: 2 })).toBeUndefined();
    expect(decode({ ...record, latch: { cause: '', wallMs: 1e300 } })).toBeUndefined();
    for (const field of Object.keys(record))
      for (const value of [undefined, true, [7], {}])
        expect(decode({ ...record, [field]: value })).toBeUndefined();
  });

  it('is refused when cut short, and no damage makes the reader throw', () => {
    const { length } = String(fixture).trimEnd();
    for (let cut = 0; cut < length; cut++) expect(decodeRecord(fixture.subarray(0, cut))).toBeUndefined();
    fc.assert(
      fc.property(fc.nat(length), fc.uint8Array({ minLength: 1 }), (at, noise) => {
        const damaged = Buffer.from(fixture);
        damaged.set(noise, at);
        return [undefined, 1].includes(decodeRecord(damaged)?.version);
      }),
    );
  });

  it('never outgrows its page', () => {
    expect(() => encodeRecord({ ...record, going: ['x'.repeat(4096)] })).toThrow('over 4096 bytes');
  });

  it('adds up with others to every part, the stronger stop and every cause', () => {
    const later = { going: ['a', 'motor 2'], owed: 'safe', latch: { cause: 'later', wallMs: 1 } };
    expect(sumOf([NO_DEBT, record, later])).toEqual({
      going: ['motor 2', 'a'],
      owed: 'estop',
      latch: { ...record.latch, later: [later.latch] },
    });
  });

  it('keeps the first cause and the newest that fit, however long they are', () => {
    const latches = [...'abcdefghij'].map((letter) => ({ cause: letter + '界'.repeat(99), wallMs: 1 }));
    const { latch } = sumOf(latches.map((each) => ({ ...NO_DEBT, latch: each })));
    expect(decodeRecord(encodeRecord({ ...record, latch })).latch).toEqual({
      ...latches[0],
      later: latches.slice(-3),
    });
    expect(decode({ ...record, latch: { ...latch, later: [7] } })).toBeUndefined();
  });
});
