import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { parseArguments } from '../../../src/cli/arguments.js';
import { run } from '../../../src/cli/commands/report.js';
import { Encoder } from '../../../src/recording/write/encoder.js';
import { channelsFor } from '../../../src/recording/format/channels.js';
import { FIXTURES, saved, scratch } from '../../support/recordings.js';

const RELEASED = [FIXTURES[1], FIXTURES[2], 'test/fixtures/recording-v2-named-devices.mcap'];

async function report(...args) {
  const printed = { stdout: '', stderr: '' };
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, done) => {
      printed[name] += text;
      done?.();
      return true;
    }),
  );
  try {
    expect(await run(parseArguments(['report', ...args]))).toBe(0);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return printed;
}

const parsed = (lines) =>
  lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

function emptyPart(folder, name, header) {
  const encoder = new Encoder([...channelsFor([])], {
    part: 1,
    runStartMs: 1e12,
    settingsJson: '{}',
    ...header,
  });
  encoder.add('/markers', '{"by":"ann"}', 1e12 + (header.part ?? 1) * 1000);
  writeFileSync(join(folder, name), Buffer.concat([encoder.takeChunk(), encoder.end()]));
  return join(folder, name);
}

/** Each field's path and type, such as ".stops[].atS: number". */
function fieldsOf(value, path = '') {
  if (Array.isArray(value))
    return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null || typeof value !== 'object')
    return [`${path}: ${value === null ? null : typeof value}`];
  return Object.entries(value).flatMap(([name, item]) => fieldsOf(item, `${path}.${name}`));
}

it('still prints every field of version 1, with its type, in a line for each run', async () => {
  const released = parsed(readFileSync('test/fixtures/report-v1.jsonl', 'utf8'));
  const now = parsed((await report('--json', ...RELEASED)).stdout);
  expect(now.map(({ version, file }) => [version, file])).toEqual(RELEASED.map((file) => [1, file]));
  for (const [index, each] of released.entries()) {
    const fields = new Set(fieldsOf(now[index]));
    expect(fieldsOf(each).filter((field) => !fields.has(field))).toEqual([]);
  }
});

it('shows a released recording', async () => {
  expect((await report(FIXTURES[1])).stdout).toMatchSnapshot();
});

it('reports what there is of a recording that was cut', async () => {
  const whole = readFileSync(RELEASED[2]);
  const { stdout } = await report(saved(whole.subarray(0, whole.length * 0.6)));
  expect(stdout).toMatch(/^car1 .*\nThe recording is cut short[^]*left +distance/);
});

it('counts the files of one run once', async () => {
  const folder = scratch();
  const files = [
    emptyPart(folder, 'a.2.mcap', { run: 'a', part: 2 }),
    emptyPart(folder, 'b.mcap', { run: 'b' }),
    emptyPart(folder, 'a.mcap', { run: 'a' }),
  ];
  const runs = parsed((await report('--json', ...files, `${folder}/./b.mcap`)).stdout);
  expect(runs.map(({ markers }) => markers.length)).toEqual([2, 1]);
});

it('finds runs by their names', async () => {
  const folder = scratch();
  for (const name of ['north', 'south']) emptyPart(folder, `${name}-field.mcap`, { run: name, name });
  writeFileSync(join(folder, 'config.toml'), `[recording]\nfolder = "${folder}"\n`);
  const { stdout } = await report('south', 'north', '--config', join(folder, 'config.toml'));
  expect(stdout).toMatch(/\nname +south +north\n/);
});

it('refuses more than 24 runs, and a file that is no recording', async () => {
  const folder = scratch();
  const files = Array.from({ length: 25 }, (_, index) =>
    emptyPart(folder, `run${index}.mcap`, { run: `${index}` }),
  );
  await expect(report(...files)).rejects.toThrow('at most 24 runs, got 25');
  await expect(report(files[0], 'package.json')).rejects.toThrow(/^package.json: /);
  await expect(report('missing.mcap')).rejects.toThrow('missing.mcap: no such file');
});

it('keeps standard output for the JSON when it writes a page too', async () => {
  const page = join(scratch(), 'report.html');
  const { stdout, stderr } = await report(...RELEASED, '--json', '--html', page);
  expect([parsed(stdout).length, stderr]).toEqual([3, `Wrote the report to ${page}\n`]);
  expect(readFileSync(page, 'utf8')).toMatch(/3 runs side by side[^]*<figure class="track">[^]*<\/html>\n$/);
});

it('keeps a recording that is named as the page by mistake', async () => {
  const file = join(scratch(), 'run.mcap');
  copyFileSync(FIXTURES[2], file);
  await expect(report('--html', file)).rejects.toThrow("that is a recording's name");
  expect(readFileSync(file).equals(readFileSync(FIXTURES[2]))).toBe(true);
});
