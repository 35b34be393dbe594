import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { printable } from '../../../src/base/text.js';
import { plotDrawing, stripsDrawing, trackDrawing } from '../../../src/report/show/drawings.js';
import { markup } from '../../../src/report/show/markup.js';
import { pageOf } from '../../../src/report/show/page.js';
import { car, columns, findingsFullOf, report, stop, weeder } from '../../support/reports.js';

const plain = (run) => ({ report: run, charts: [] });

function plot(valueAt, run = report()) {
  const lines = [{ name: 'measured', columns: columns(valueAt) }];
  return String(markup`${plotDrawing({ title: 'speed', unit: 'm/s', lines }, run)}`);
}

it('escapes every value but markup', () => {
  expect(String(markup`<p title="${`"'`}">${['<&>', false, markup`<br>`, 0]}</p>`)).toBe(
    '<p title="&#34;&#39;">&#60;&#38;&#62;<br>0</p>',
  );
});

it.each([1, 2])('has the same tags whatever text %i runs hold, and loses none of the text', (count) => {
  const piece = fc.oneof(
    fc.constantFrom(
      '<script>x()</script>',
      '</title>',
      '</svg>',
      '"><img src=x>',
      '<!--',
      '&#60;',
      '\0',
      '\u202e',
    ),
    fc.string({ unit: 'binary', minLength: 1 }),
  );
  const pageWith = (text) => pageOf(Array(count).fill(findingsFullOf(text)));
  const tagsOf = (page) => page.match(/<[^>]*>/g).join('');
  const decoded = (page) => page.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const harmless = pageWith('HARMLESS');
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 5 }), (pieces) => {
      const text = pieces.join('');
      const page = pageWith(text);
      expect(tagsOf(page)).toBe(tagsOf(harmless));
      expect(decoded(page)).toBe(decoded(harmless).replaceAll('HARMLESS', () => printable(text)));
    }),
    { numRuns: 40 },
  );
});

it('loads nothing, and its policy allows only its own style sheet', () => {
  const page = pageOf([findingsFullOf('a'), findingsFullOf('b')]);
  const hash = createHash('sha256')
    .update(/<style>([^]*)<\/style>/.exec(page)[1])
    .digest('base64');
  expect(page).toContain(`content="default-src 'none'; style-src 'sha256-${hash}';`);
  expect(page).not.toMatch(/<script|<link|<img|src=|href="[^#]|url\(|@import|style=|\/\//);
  expect(page).not.toMatch(/NaN|Infinity|undefined/);
});

it('gives every figure of a run', () => {
  const page = pageOf([plain(report({ problems: ['cut short'], devices: [car(), weeder(['tiller 2'])] }))]);
  expect(/<article[^]*<\/article>/.exec(page)[0]).toMatchSnapshot();
});

it('lists in full, and counts what the report left out', () => {
  const stops = Array.from({ length: 100 }, (_, index) => stop(index));
  const page = pageOf([plain(report({ stops, omitted: { stops: 7, alarms: 0, markers: 0 } }))]);
  expect(page.match(/Space pressed/g)).toHaveLength(100);
  expect(page).toContain('And 7 more');
});

it('compares four runs to a table, and then gives each in full', () => {
  const page = pageOf(
    [1, 2, 3, 4, 5].map((distanceM) => plain(report({ devices: [car('kmc', { distanceM })] }))),
  );
  expect(page.match(/<th>distance.*/g).map((row) => row.match(/\d(?=\.00)/g).join())).toEqual([
    '1,2,3,4',
    '5',
  ]);
  expect(page.match(/<article id/g)).toHaveLength(5);
});

it('draws the track to one scale, with ahead up and left to the left', () => {
  const track = [
    { xM: 0, yM: 0 },
    { xM: 4, yM: 0 },
    { xM: 4, yM: 2 },
  ];
  const drawing = String(trackDrawing(track, true));
  const [x0, y0, x1, y1, x2, y2] = /class="trace" d="M([^"]*)/.exec(drawing)[1].split(' ').map(Number);
  const metre = Number(/class="bar" d="[^"]*h([\d.]+)/.exec(drawing)[1]);
  expect(drawing).toContain('>1 m<');
  expect([x1 - x0, y0 - y1, x1 - x2, y2 - y1].map((length) => (length / metre).toFixed(1)).join()).toBe(
    '0.0,4.0,2.0,0.0',
  );
  expect(String(trackDrawing(track, false))).not.toMatch(/\d m</);
});

it('keeps a peak of one column in a plot, and breaks the line at a gap', () => {
  expect(plot((index) => ({ 0: [0, 0], 1: [0, 2], 5: [1, 1] })[index] ?? null)).toContain(
    'd="M0 90H1V0H2M5 45H6"',
  );
  expect(plot(() => null)).toBe('');
  expect(plot(() => [5, 5], report({ lengthS: 0 }))).toContain('d="M0 90H1H2');
});

it('marks stops and markers at their times', () => {
  const run = report({
    lengthS: 100,
    stops: [stop(25), stop(50, { kind: 'forced' })],
    markers: [{ atS: 75, by: 'pi' }],
  });
  const marks = [...plot(() => [0, 1], run).matchAll(/<text x="([\d.]+)%"[^>]*>([ESM])</g)];
  expect(marks.map(([, x, letter]) => `${letter} ${x}`)).toEqual(['E 25.00', 'S 50.00', 'M 75.00']);
});

it("draws each spell of a part's work, up to the end of the run", () => {
  const strips = [{ name: 'tiller 0', columns: columns((index) => index === 3 || index >= 590) }];
  const spells = [
    ...String(stripsDrawing(strips, report())).matchAll(/"spell" x="(\d+)" y="\d+" width="(\d+)"/g),
  ];
  expect(spells.map(([, x, width]) => `${x}+${width}`)).toEqual(['3+1', '590+10']);
});
