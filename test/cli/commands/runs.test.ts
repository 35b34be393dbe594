import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import widthOf from 'widest-line';
import { parseArguments } from '../../../src/cli/arguments.js';
import { run } from '../../../src/cli/commands/runs.js';
import { channelsFor } from '../../../src/recording/format/channels.js';
import { Encoder } from '../../../src/recording/write/encoder.js';
import { scratch } from '../../support/recordings.js';

it('lines up its columns after a name of wide characters', () => {
  const folder = scratch();
  for (const [index, name] of ['north', '北の畑'].entries()) {
    const header = { run: name, name, part: 1, runStartMs: 1e12, settingsJson: '{}' };
    const encoder = new Encoder([...channelsFor([])], header);
    encoder.add('/markers', '{"by":"ann"}', 1e12 + index);
    writeFileSync(join(folder, `${index}.mcap`), Buffer.concat([encoder.takeChunk(), encoder.end()]));
  }
  let printed = '';
  const spy = vi.spyOn(process.stdout, 'write').mockImplementation((text) => !!(printed += text));
  try {
    run(parseArguments(['runs', folder]));
  } finally {
    spy.mockRestore();
  }
  const [heading, ...rows] = printed.trimEnd().split('\n');
  const fileColumn = heading.indexOf('File');
  expect(rows.map((row) => widthOf(row.split(folder)[0]))).toEqual([fileColumn, fileColumn]);
});
