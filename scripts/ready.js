// Installs and builds whatever is missing or out of date, so that a fresh clone needs no other step.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json')) {
  run('npm', 'ci', '--include=dev');
}

const sources = ['src', 'components', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
if ([...sources, 'package.json'].some((path) => changedAt(path) > changedAt('dist/cli.js'))) {
  run(process.execPath, 'scripts/build.js');
}
