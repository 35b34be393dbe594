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
  await expect(page.join('\n')).toMatchFileSnapshot('../docs/keys.md');
});

it('lists the settings from the schema', async () => {
  await expect(printSettings(resolveSettings({}, '', {})).split('\n[keys]')[0]).toMatchFileSnapshot(
    '../docs/defaults.toml',
  );
});

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

it('has no broken link, and the README leads to every page', () => {
  const links = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/]\(([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
  expect(PAGES.flatMap(links).filter((path) => !existsSync(path))).toEqual([]);
  expect(links('README.md')).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

it.each(DEVICES)("$id's page gives every form of command", ({ id, usage }) => {
  const page = readFileSync(`docs/${id === 'board' ? 'boards' : id}.md`, 'utf8').replaceAll('\\|', '|');
  expect(usage.filter((form) => !page.includes(`\`${form}\``))).toEqual([]);
});
