// Ends the field run before it starts if a Debian package in packages.txt is not installed.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const wanted = readFileSync(new URL('packages.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const { stdout } = spawnSync('dpkg-query', ['--show', '--showformat=${Package} ${db:Status-Status}\n']);
const listed = String(stdout).split('\n');
const missing = wanted.filter((name) => !listed.includes(`${name} installed`));

if (missing.length > 0) {
  console.error(
    `The field tests need Debian packages that are not installed. As root, run:\n\n  apt-get install --no-install-recommends ${missing.join(' ')}\n`,
  );
  process.exit(1);
}
