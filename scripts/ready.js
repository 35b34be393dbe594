// Installs and builds whatever is missing or out of date, so that a fresh clone needs no other step.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync, renameSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// To prepare `npm install --global git+URL`, npm runs a second install, which sets the first one's folder
// aside and links a temporary clone in its place. Putting the folder back lets the first one finish.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  const modules = join(process.env.npm_config_global_prefix, 'lib/node_modules');
  const installed = join(modules, 'roverdeck');
  if (existsSync(installed) && realpathSync(installed) === realpathSync('.')) {
    const aside = readdirSync(modules).filter((name) => name.startsWith('.roverdeck-'));
    unlinkSync(installed);
    const newest = aside.map((name) => join(modules, name)).sort((a, b) => changedAt(b) - changedAt(a))[0];
    if (newest) renameSync(newest, installed);
  }
}

const stale = changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json');
if (stale || !existsSync('node_modules/esbuild')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--global=false', '--prefix=.');
}

const sources = ['src', 'components', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
if ([...sources, 'package.json'].some((path) => changedAt(path) > changedAt('dist/cli.js'))) {
  run(process.execPath, 'scripts/build.js');
}
