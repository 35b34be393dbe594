import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { makeFolder, writeWhole } from '../../src/base/whole-files.js';
import { scratch } from '../support/recordings.js';

it('makes a folder with its parents, and says which are new', async () => {
  const home = scratch();
  expect(await makeFolder(join(home, 'a/b'))).toEqual([join(home, 'a/b'), join(home, 'a')]);
  expect(await makeFolder(join(home, 'a/b'))).toEqual([]);
});

it('places none of its files if one of their names has been taken meanwhile', async () => {
  const home = scratch();
  const write = async (drafts) => {
    for (const name of ['a', 'b']) writeFileSync(join(drafts, name), 'new');
    writeFileSync(join(home, 'b'), 'precious');
  };
  await expect(writeWhole(home, write)).rejects.toMatchObject({ code: 'EEXIST' });
  expect([readdirSync(home), readFileSync(join(home, 'b'), 'utf8')]).toEqual([['b'], 'precious']);
});

it('clears away the drafts of a process that was killed, and not those of one that runs', async () => {
  const home = scratch();
  const [dead, alive] = [2 ** 30, process.ppid].map((pid) => `.roverdeck-unfinished-${pid}`);
  for (const name of [dead, alive]) mkdirSync(join(home, name));
  await writeWhole(home, async (drafts) => writeFileSync(join(drafts, 'a'), ''));
  expect(readdirSync(home)).toEqual([alive, 'a']);
});

it.each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  'leaves nothing on %s, and then lets it end the process',
  async (signal) => {
    const home = scratch();
    const folder = join(home, 'new');
    const kill = vi.spyOn(process, 'kill').mockReturnValue(true);
    onTestFinished(() => kill.mockRestore());
    const before = process.listeners(signal);
    const write = (drafts) => new Promise(() => writeFileSync(join(drafts, 'a'), 'half'));
    void writeWhole(folder, write, await makeFolder(folder));
    process.listeners(signal).at(-1)(signal);
    expect([readdirSync(home), kill.mock.calls]).toEqual([[], [[process.pid, signal]]]);
    expect(process.listeners(signal)).toEqual(before);
  },
);
