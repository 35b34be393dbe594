import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fileCause } from '../../src/base/errors.js';
import { managedFolder, namedFile, prune } from '../../src/recording/files.js';
import { scratch } from '../support/recordings.js';

it('keeps recordings private whatever the umask, and closes a state folder that was open', async () => {
  const home = scratch();
  const umask = process.umask(0);
  vi.stubEnv('XDG_STATE_HOME', home);
  onTestFinished(() => (process.umask(umask), void vi.unstubAllEnvs()));
  mkdirSync(join(home, 'roverdeck'));
  const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);
  for (const destination of [managedFolder(join(home, 'a/b'), 100, 250), namedFile(join(home, 'run.mcap'))]) {
    const file = await destination.create(1, 0);
    await destination.noteLatest(file.path);
    await file.close();
    expect(modeOf(file.path)).toBe('600');
  }
  expect(['a', 'a/b', 'roverdeck'].map((name) => modeOf(join(home, name)))).toEqual(['700', '700', '700']);
});

it('tells a read-only folder from a missing one', async () => {
  const causeFor = (path) => namedFile(path).create(1, 0).catch(fileCause);
  expect(await causeFor('/proc/run.mcap')).toContain('read-only');
  expect(await causeFor(join(scratch(), 'missing/run.mcap'))).toContain('no such file or folder');
});

describe('the default folder', () => {
  it('loses only its own oldest recordings', async () => {
    const home = scratch();
    const names = [
      'notes.mcap',
      'roverdeck-keep.mcap',
      ...[3, 1, 2].map((day) => `roverdeck-2026010${day}T000000Z-${process.pid}.mcap`),
    ];
    names.forEach(
      (name, age) => (
        writeFileSync(join(home, name), 'x'.repeat(100)),
        utimesSync(join(home, name), age, age)
      ),
    );
    await prune(home, 200);
    expect(readdirSync(home).sort()).toEqual(names.toSpliced(2, 1).sort());
  });

  it('stays within its size as files rotate', async () => {
    const home = scratch();
    const destination = managedFolder(home, 100, 250);
    for (let part = 1; part <= 5; part++) {
      const file = await destination.create(part, 0);
      await file.append(Buffer.alloc(100));
      await file.close();
    }
    expect(readdirSync(home).map((name) => statSync(join(home, name)).size)).toEqual([100, 100]);
  });

  it('names a part by the clock as it is set then', async () => {
    const file = await managedFolder(scratch(), 100, 250).create(2, Date.UTC(2026, 5, 1));
    await file.close();
    expect(file.path).toMatch(/roverdeck-20260601T000000Z-\d+\.2\.mcap$/);
  });

  it('fails where it cannot be made', async () => {
    await expect(managedFolder('/proc/x/y', 100, 250).create(1, 0)).rejects.toThrow('/proc/x');
  });
});
