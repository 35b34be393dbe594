import { expect, it } from 'vitest';
import { fileProblem } from '../../src/base/errors.js';
import { makeFolder } from '../../src/base/whole-files.js';

it('does not call a read-only folder missing', async () => {
  const error = await makeFolder('/proc/roverdeck/tables').catch((error) => error);
  expect(fileProblem('tables', error)).toMatch(/^tables: no folder can be made there: it is read-only/);
  expect(fileProblem('a.toml', { code: 'ENOENT', syscall: 'open' })).toContain('no such file');
});
