import { copyFileSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { UsageError } from '../../../src/base/errors.js';
import { checkPagePath, savePage } from '../../../src/report/show/page-file.js';
import { FIXTURES, scratch } from '../../support/recordings.js';

const EARLIER = '<!doctype html>\n<!-- roverdeck report -->\nearlier';

it('saves a page that only its owner can read, new or over an earlier one', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'old.html'), EARLIER, { mode: 0o644 });
  for (const path of [join(folder, 'new.html'), join(folder, 'old.html')]) {
    checkPagePath(path);
    await savePage(path, 'page');
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['page', 0o600]);
  }
  expect(readdirSync(folder)).toEqual(['new.html', 'old.html']);
});

it.each([
  ['mine.html', /not an earlier report, so it is kept/],
  ['recording', /not an earlier report, so it is kept/],
  ['link.html', /not an earlier report, so it is kept/],
  ['new.mcap', /a recording's name/],
  ['.', /it is a folder/],
  ['new/', /it is a folder/],
  ['missing/a.html', /no such file or folder/],
  ['mine.html/a.html', /not a folder/],
])('refuses %s, before and after the work, and changes nothing', async (name, cause) => {
  const folder = scratch();
  writeFileSync(join(folder, 'mine.html'), '<!doctype html>\nmine');
  copyFileSync(FIXTURES[2], join(folder, 'recording'));
  symlinkSync('recording', join(folder, 'link.html'));
  const contents = () =>
    readdirSync(folder).map((each) => [each, readFileSync(join(folder, each), 'latin1')]);
  const before = contents();
  expect(() => checkPagePath(`${folder}/${name}`)).toThrow(cause);
  await expect(savePage(`${folder}/${name}`, 'page')).rejects.toThrow(UsageError);
  expect(contents()).toEqual(before);
});
