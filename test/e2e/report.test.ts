import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useLab } from '../support/use-lab.js';

it('reports the last run on a terminal, as JSON and as a page', async () => {
  const lab = await useLab('multivator');
  const commands = 'SetMode Processing; Process #11000';
  const sent = await lab.run(
    'send',
    'multivator',
    commands,
    '--arm',
    '--for',
    '0.1',
    ...lab.flags,
    '--record',
    lab.file('run.mcap'),
  );
  expect(sent).toMatchObject({ code: 0 });

  const terminal = lab.open(['report']);
  await terminal.shows(/multivator +plants 2 · foxtail 2 [^]*Markers +none/);
  expect(await terminal.ended()).toBe(0);

  const { code, stdout } = await lab.run('report', '--json', '--html', lab.file('report.html'));
  expect([code, JSON.parse(stdout).devices[0].plants.foxtail]).toEqual([0, 2]);
  expect(readFileSync(lab.file('report.html'), 'utf8')).toContain('<dt>foxtail</dt><dd>2</dd>');
});
