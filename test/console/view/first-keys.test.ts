import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { FirstKeys } from '../../../src/console/view/first-keys.js';

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rd-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

const shown = (keys, hasVehicle = true) =>
  keys.hints((action) => ({ arm: 'r', forward: 'k' })[action], hasVehicle).map((hint) => hint.keys);

it('shows each key until it has been used, in this run or an earlier one', async () => {
  const path = join(newFolder(), 'state/roverdeck/first-keys.json');
  const keys = new FirstKeys(path);
  expect([shown(keys), shown(keys, false)]).toEqual([
    ['r', 'k', 'SPACE'],
    ['r', 'SPACE'],
  ]);

  keys.follow({ mode: 'armed', devices: [{ driving: true }], programs: [{ allowed: true }] });
  expect(shown(keys), 'a program drove').toEqual(['k', 'SPACE']);
  keys.follow({ mode: 'armed', devices: [{ driving: true }] });
  await keys.saved;
  expect([shown(keys), shown(new FirstKeys(path))]).toEqual([['SPACE'], ['SPACE']]);
});

it('reads version 1', () => {
  expect(shown(new FirstKeys('test/fixtures/first-keys-v1.json'))).toEqual([]);
});

it('starts again from a damaged file, and goes on where it cannot write one', async () => {
  const path = join(newFolder(), 'first-keys.json');
  writeFileSync(path, '{"used":');
  expect(shown(new FirstKeys(path))).toHaveLength(3);

  const keys = new FirstKeys(join(path, 'under-a-file'));
  keys.use('estop');
  await keys.saved;
  expect(shown(keys)).toEqual(['r', 'k']);
});

it('keeps the state folder, which also holds the ledger, private whatever the umask', async () => {
  const path = join(newFolder(), 'roverdeck/first-keys.json');
  const umask = process.umask(0);
  onTestFinished(() => void process.umask(umask));
  const keys = new FirstKeys(path);
  keys.use('arm');
  await keys.saved;
  expect([dirname(path), path].map((each) => statSync(each).mode & 0o777)).toEqual([0o700, 0o600]);
});
