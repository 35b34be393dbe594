import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { debtIn, filesOf } from '../../src/ledger/device-debt.js';
import { claim } from '../../src/ledger/claim.js';
import { readLedger } from '../../src/ledger/files.js';
import { identityOf, sameDevice } from '../../src/devices/identity.js';
import { deviceNamed } from '../../src/devices/index.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { eventually } from '../support/eventually.js';
import { useLedger } from '../support/state-folder.js';

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, open: vi.fn(real.open) };
});
vi.mock('node:dns/promises', () => ({
  lookup: (host) =>
    host === 'rover.test' ? Promise.resolve([{ address: '127.0.0.9' }]) : new Promise(() => {}),
}));

const latch = { cause: 'Space pressed', wallMs: 5 };

const identity = (kind, address, more = {}) =>
  identityOf(deviceNamed(kind), deviceNamed(kind).settings.parse({ address, ...more }));

describe('names', () => {
  it.each([
    ['localhost', '127.0.0.1:8010', true],
    ['[::1]:8010', 'tcp://LOCALHOST', true],
    ['Rover.test.', '127.0.0.9', true],
    ['localhost:8011', 'localhost', false],
    ['127.0.0.2', 'localhost', false],
  ])('%s and %s are one device: %s', async (one, other, same) => {
    expect(sameDevice(await identity('multivator', one), await identity('multivator', other))).toBe(same);
  });

  it.each([
    ['ws://localhost/', { cmd_vel_topic: '/cmd_vel', max_speed_mps: 2 }, true],
    ['localhost', { cmd_vel_topic: '/robot2/cmd_vel' }, false],
    ['ws://localhost/robot2', {}, false],
  ])('the robot on a bridge at %s with %o is the default one: %s', async (address, settings, same) => {
    expect(sameDevice(await identity('ros', 'localhost'), await identity('ros', address, settings))).toBe(
      same,
    );
  });

  it('include the target of a symlink, and do not wait for a lookup that hangs', async () => {
    const { folder } = useLedger();
    writeFileSync(join(folder, 'tty'), '');
    symlinkSync('tty', join(folder, 'link'));
    expect((await identity('kmc', join(folder, 'link'))).names).toEqual([
      join(folder, 'link'),
      join(folder, 'tty'),
    ]);
    expect((await identity('multivator', 'slow.test:1')).names).toEqual(['slow.test:1']);
  });
});

describe('a claim', () => {
  it('takes every name or none, until it is released', async () => {
    const { folder } = useLedger();
    const [a, b] = ['a', 'b'].map((name) => `${folder}/${name}${'x'.repeat(200)}`);
    const release = await claim([b], 0);
    expect(await claim([a, b], 0)).toBeUndefined();
    (await claim([a], 0))();
    release();
    (await claim([a, b], 0))();
  });
});

describe('the ledger', () => {
  it('hands a debt to the next owner, under another name, and keeps one record', async () => {
    const { open, records, folder } = useLedger();
    writeFileSync(join(folder, 'tty'), '');
    symlinkSync('tty', join(folder, 'link'));
    const first = await open('kmc', ['link', 'tty']);
    await first.amend('kmc', { going: ['drive'], latch });
    await expect(open('kmc', ['tty'])).rejects.toThrow('another process owns');
    first.release();
    expect((await open('kmc', ['tty'])).debtOf('kmc')).toEqual({ going: ['drive'], owed: null, latch });
    expect(records()).toHaveLength(1);
    expect((await open('kmc', ['other'])).debtOf('kmc')).toEqual(NO_DEBT);
  });

  it("keeps what an adapter has learned with the device's settings, for a guardian and the next owner", async () => {
    const { open, records } = useLedger();
    const learned = { message_type: 'geometry_msgs/TwistStamped' };
    const first = await open('ros');
    first.learn('ros', learned);
    expect(first.deviceDebts[0].entry.settings.learned).toEqual(learned);
    await eventually('the write', () => records()[0].settings.learned);
    first.release();
    expect([(await open('ros')).learnedOf('ros'), records()[0].settings.learned]).toEqual([learned, learned]);
  });

  it("keeps an unplugged device's latch and stop from another that has its port now", async () => {
    const { open } = useLedger();
    const debt = { going: ['drive'], owed: 'estop', latch };
    const x = await open('kmc', ['by-id-x', 'tty0']);
    await x.amend('kmc', debt);
    x.release();
    const y = await open('kmc', ['by-id-y', 'tty0']);
    expect(y.debtOf('kmc')).toEqual(NO_DEBT);
    y.release();
    expect((await open('kmc', ['by-id-x', 'tty1'])).debtOf('kmc')).toEqual(debt);
  });

  it('starts unlatched in a folder that takes seconds to read, and keeps only its latest idle records', async () => {
    const { open, directory, records } = useLedger();
    (await open('kmc', ['first'])).release();
    const [record] = records();
    for (let index = 0; index < 300; index++) {
      const address = `${record.address}${index}`;
      const copy = { ...record, address, names: [address], settings: { address } };
      writeFileSync(join(directory, `kmc-${index}.json`), JSON.stringify(copy));
    }
    const real = fs.open.getMockImplementation();
    for (let slow = 0; slow < 6; slow++)
      fs.open.mockImplementationOnce((...args) => sleep(750).then(() => real(...args)));
    expect((await open('kmc')).debtOf('kmc')).toEqual(NO_DEBT);
    await eventually('the pruning', () => readdirSync(directory).length <= 257);
  });

  it('makes folders private that an earlier release left open to all', async () => {
    const { open, directory } = useLedger();
    mkdirSync(directory, { recursive: true });
    const folders = [directory, join(directory, '..')];
    for (const folder of folders) chmodSync(folder, 0o777);
    await open('kmc');
    await eventually('mode 700', () => folders.every((folder) => (statSync(folder).mode & 0o777) === 0o700));
    expect(statSync(join(directory, readdirSync(directory)[0])).mode & 0o777).toBe(0o600);
  });

  it('follows a link that leads elsewhere after replugging', async () => {
    const { open, folder } = useLedger();
    const first = await open('kmc', ['link', 'tty0']);
    await first.amend('kmc', { going: ['drive'] });
    first.release();
    writeFileSync(join(folder, 'tty1'), '');
    symlinkSync('tty1', join(folder, 'link'));
    expect((await open('kmc', ['tty0'])).debtOf('kmc').going).toEqual([]);
    expect((await open('kmc', ['tty1'])).debtOf('kmc').going).toEqual(['drive']);
  });

  it('knows one pseudo-terminal under two links, as socat makes them', async () => {
    const { open, folder } = useLedger();
    // The one node in that folder that is always there. It is not opened.
    for (const link of ['one', 'two']) symlinkSync('/dev/pts/ptmx', join(folder, link));
    await (await open('kmc', ['one'])).amend('kmc', { latch });
    const files = filesOf(await readLedger(), deviceNamed('kmc'), await identity('kmc', join(folder, 'two')));
    expect(debtIn(files).latch).toEqual(latch);
  });

  it('writes nothing for a simulator, or for a debt that has not changed', async () => {
    const { open, directory } = useLedger();
    expect((await open('kmc', ['sim'], true)).amend('kmc', { going: ['drive'], latch })).toBeUndefined();
    expect(existsSync(directory)).toBe(false);
    const ledger = await open('kmc');
    await ledger.amend('kmc', { going: ['drive'] });
    expect(ledger.amend('kmc', { going: ['drive'] })).toBeUndefined();
  });

  it.each([
    ['empty', ''],
    ['zeroed', '\0'.repeat(4096)],
    ['overlong', ' '.repeat(9000)],
    ['newer', '{"version":2}'],
  ])('counts an %s file of its kind as latched, and keeps it aside once cleared', async (_, text) => {
    const { open, directory, records } = useLedger();
    (await open('kmc')).release();
    const files = [readdirSync(directory)[0], 'kmc-stranger.json'].map((name) => join(directory, name));
    for (const file of files) writeFileSync(file, text);
    expect((await open('suspension', ['other'])).debtOf('suspension')).toEqual(NO_DEBT);
    const ledger = await open('kmc');
    expect(ledger.debtOf('kmc')).toMatchObject({
      owed: 'estop',
      latch: { cause: expect.stringContaining('damaged') },
    });
    expect(existsSync(files[1])).toBe(true);
    await ledger.amend('kmc', NO_DEBT);
    expect(files.map((file) => readFileSync(`${file}.unreadable`, 'utf8'))).toEqual([text, text]);
    expect(records()).toMatchObject([NO_DEBT, NO_DEBT]);
  });

  it('warns while it cannot write, and catches up when it can', async () => {
    const { open, folder, records } = useLedger();
    writeFileSync(join(folder, 'roverdeck'), '');
    const ledger = await open('kmc');
    await ledger.amend('kmc', { latch });
    expect(ledger.warning).toContain('not a folder');
    expect(ledger.deviceDebts).toMatchObject([{ saved: false, debt: { latch } }]);
    rmSync(join(folder, 'roverdeck'));
    await eventually('the retry', () => ledger.warning === undefined);
    expect(records()).toMatchObject([{ latch }]);
  });

  it('warns of a slow disk, and then writes only the latest debt', async () => {
    const { open, records } = useLedger();
    const ledger = await open('kmc');
    const real = fs.open.getMockImplementation();
    let resume;
    fs.open
      .mockClear()
      .mockImplementationOnce((...args) =>
        new Promise((resolve) => (resume = resolve)).then(() => real(...args)),
      );
    for (let part = 0; part < 50; part++) ledger.amend('kmc', { going: [`part ${part}`] });
    await eventually('the warning', () => ledger.warning?.includes('the disk is slow'));
    resume();
    await ledger.amend('kmc', { going: ['last'] });
    expect(fs.open).toHaveBeenCalledTimes(2);
    expect(records()).toMatchObject([{ going: ['last'] }]);
  });

  it('makes a file again that was removed before motion, and keeps no file open', async () => {
    const { open, directory, records } = useLedger();
    const ledger = await open('kmc');
    for (let part = 0; part < 6; part++) {
      if (part % 3 === 1) rmSync(directory, { recursive: true });
      await ledger.amend('kmc', { going: [`part ${part}`] });
      expect(records()).toMatchObject([{ going: [`part ${part}`] }]);
    }
    const isOurs = (fd) => {
      try {
        return readlinkSync(`/proc/self/fd/${fd}`).startsWith(directory);
      } catch {
        return false;
      }
    };
    await eventually('no open file', () => !readdirSync('/proc/self/fd').some(isOurs));
  });

  it('forgets a device that has owed nothing for a day, but never a latch', async () => {
    const { open, directory, records } = useLedger();
    mkdirSync(directory, { recursive: true });
    const [idle, latched] = [await open('kmc', ['a']), await open('kmc', ['b'])];
    await latched.amend('kmc', { latch });
    for (const ledger of [idle, latched]) ledger.release();
    for (const name of readdirSync(directory)) {
      const path = join(directory, name);
      const record = JSON.parse(readFileSync(path, 'utf8'));
      writeFileSync(path, JSON.stringify({ ...record, writtenAt: { boot: 'an earlier one', uptimeS: 5 } }));
      utimesSync(path, 0, 0);
    }
    await open('suspension');
    await eventually('the pruning', () => readdirSync(directory).length === 2);
    expect(records()).toMatchObject([{ device: 'kmc', latch }, { device: 'suspension' }]);
  });
});
