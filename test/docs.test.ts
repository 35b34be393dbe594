/** The generated pages, and the manual's links. `npm run docs` writes the pages again. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { resolveSettings } from '../src/config/load.js';
import { printSettings } from '../src/config/print.js';
import { bindKeys } from '../src/config/bind-keys.js';
import { FIXED } from '../src/config/key-table.js';
import { REPLAY_KEYS } from '../src/console/run-replay.js';
import { DEVICES } from '../src/devices/index.js';

function table(title, bindings, named = true) {
  const rows = bindings.map(({ keys, help, name, moves }) => [
    keys.map((key) => `\`${key}\``).join(' '),
    `${help}${moves ? ' (when armed)' : ''}`,
    ...(named ? [name ? `\`${name}\`` : 'fixed'] : []),
  ]);
  const head = ['Key', 'Action', ...(named ? ['Name in `[keys]`'] : [])];
  return `## ${title}\n\n${[head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('')}`;
}

it('lists the keys from the key table', async () => {
  const bindings = bindKeys();
  const panels = DEVICES.flatMap(({ id, title, controls }) => [
    ...(controls.panel.length > 0 ? [table(`${title} panel`, bindings.of(id).own)] : []),
    ...Object.keys(controls.pages).map((page) => table(`${title}: ${page}`, bindings.of(id, page).own)),
  ]);
  const page = [
    '# Keys\n\nGenerated from the key table by `npm run docs`. Letter case does not matter.\n',
    table('Everywhere', [...FIXED, ...bindings.global]),
    table('Wire view', bindings.wire.own),
    table('Guided check', bindings.check.own),
    ...panels,
    table('Replay', REPLAY_KEYS, false),
  ];
  await expect(page.join('\n')).toMatchFileSnapshot('../docs/reference/keys.md');
});

it('lists the settings from the schema', async () => {
  await expect(printSettings(resolveSettings({}, '', {})).split('\n[keys]')[0]).toMatchFileSnapshot(
    '../docs/defaults.toml',
  );
});

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
const read = (file) => readFileSync(file, 'utf8');
const MANUAL = filesUnder('docs').filter((file) => file.endsWith('.md'));

/** Where a page's relative links lead, each as `path` or `path#anchor`. */
const linksIn = (page) =>
  [...read(page).matchAll(/]\((?!\w+:)([^)#]*)(#[^)]*)?\)/g)].map(
    ([, path, anchor = '']) => (path ? join(dirname(page), path) : page) + anchor,
  );

/** GitHub's anchor for each heading. */
const anchorsIn = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function resolves(target) {
  const [path, anchor] = target.split('#');
  return existsSync(path) && (!anchor || anchorsIn(path).includes(anchor));
}

it.each(['README.md', 'CHANGELOG.md', ...MANUAL])('%s has no broken link', (page) => {
  expect(linksIn(page).filter((target) => !resolves(target))).toEqual([]);
});

it('leads to every page from the index', () => {
  const index = 'docs/README.md';
  expect([index, ...linksIn(index)]).toEqual(expect.arrayContaining(MANUAL));
});

it('has every page that the code names', () => {
  const named = ['bin', 'components', 'examples', 'scripts', 'src', 'systemd', 'test']
    .flatMap(filesUnder)
    .flatMap((file) => read(file).match(/\bdocs\/[\w/-]+\.\w+(#[\w-]+)?/g) ?? []);
  expect(named).toContain('docs/guide/safety.md');
  expect(named.filter((target) => !resolves(target))).toEqual([]);
});

it.each(DEVICES)("$id's page gives every form of command", ({ id, usage }) => {
  const page = read(`docs/reference/devices/${id}.md`).replaceAll('\\|', '|');
  expect(usage.filter((form) => !page.includes(`\`${form}\``))).toEqual([]);
});
