import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import widthOf from 'widest-line';
import { describe, expect, it } from 'vitest';
import { terminalReport } from '../../../src/report/show/terminal.js';
import { duration, moment } from '../../../src/report/show/units.js';
import { car, findingsFullOf, lostStop, report, stop, unscaled, weeder } from '../../support/reports.js';

const shown = (reports, columns = 80, rows = 24, colour = false) =>
  terminalReport([reports].flat(), { columns, rows, colour }).join('\n');

function expectToFit(text, columns, rows) {
  expect(widthOf(text)).toBeLessThanOrEqual(columns);
  expect(text.split('\n').length).toBeLessThan(rows);
}

it('never rounds a time up to 60 of its unit', () => {
  expect([0, 0.02, 59.94].map(duration)).toEqual(['0.0 s', '0.02 s', '59.9 s']);
  expect([59.96, 3599.6, 7260].map(duration)).toEqual(['1 min 00 s', '1 h 00 min', '2 h 01 min']);
  expect([0, 59.9, 3599.9, 3725].map(moment)).toEqual(['0:00', '0:59', '59:59', '1:02:05']);
});

describe('one run', () => {
  it('fits a vehicle and a multivator on 80 by 24', () => {
    const text = shown(report({ name: 'north field', devices: [car(), weeder()] }));
    expectToFit(text, 80, 24);
    expect(text).toContain('NOT DELIVERED to kmc');
    expect(text).not.toMatch(/SIMULATED|~/);
    expect(text).toMatchSnapshot();
  });

  it('fits four devices on 100 by 40', () => {
    const devices = [unscaled(), car(), weeder(), car('battlecreek')].map((each) => ({
      ...each,
      simulated: true,
    }));
    const text = shown(report({ devices }), 100, 40);
    expectToFit(text, 100, 40);
    expect(text).toMatch(/^rover .* SIMULATED\n/);
    expect(text).toMatchSnapshot();
  });

  it('names the simulated device among real ones', () => {
    const text = shown(report({ devices: [car(), car('other', { simulated: true })] }));
    expect(text.match(/.*SIMULATED/g)).toEqual(['other    SIMULATED']);
  });

  it('gives no metres for a vehicle without a scale, and says what is estimated', () => {
    const text = shown(report({ devices: [unscaled()] }), 200);
    expect(text).toContain('distance ~42.5 s at full speed · top speed ~50% of full');
    expect(text).toContain('~ marks an estimate: distance and speed worked out from commands.');
    expect(text).not.toMatch(/\d m\b/);
  });

  it('shows both times of a part that the polls disagree on', () => {
    const text = shown(report({ devices: [weeder(['tiller 2'])] }), 100, 40);
    expect(text).toMatch(/worked +20.0 s +0.0 s +~31.5 s\n +polled +~16.0 s +~0.0 s +~0.4 s/);
    expect(text).toContain('DISAGREE for tiller 2.');
  });

  it('shortens long lists to fit, and still tells of a stop that did not arrive', () => {
    const stops = [...Array.from({ length: 40 }, (_, index) => stop(index)), lostStop(99)];
    const markers = stops.map(({ atS }) => ({ atS, by: 'pi' }));
    const text = shown(report({ stops, markers, omitted: { stops: 5, alarms: 0, markers: 0 } }));
    expectToFit(text, 80, 24);
    expect(text).toContain(`and ${46 - text.match(/Space pressed/g).length} more, 1 of them NOT DELIVERED`);
    expect(text).toContain('add --json or --html FILE');
  });

  it('says what is wrong with the recording and the links', () => {
    const link = { livePercent: 99.99, losses: 2, longestLossS: 1.5, malformed: 3, roundTripMs: null };
    const text = shown(
      report({ problems: ['cut short'], operatorLinkStalls: 1, devices: [car('kmc', { link })] }),
      200,
    );
    expect(text).toContain('The recording is cut short.');
    expect(text).toContain('1 operator link stall');
    expect(text).toContain('link live 99.9% · link losses 2 (longest 1.5 s) · malformed frames 3');
  });

  it('lays out the same in colour', () => {
    const run = report({ devices: [car(), weeder(['sprayer 2'])] });
    expect(shown(run, 60, 24, true)).toContain('\x1b[31mNOT DELIVERED');
    expect(stripVTControlCharacters(shown(run, 60, 24, true))).toBe(shown(run, 60, 24));
  });
});

describe('several runs', () => {
  const cars = ['car1', 'car2', '小型車', 'car4'].map((id, index) =>
    report({ robot: id, file: `/runs/${id}.mcap`, devices: [car(id, { distanceM: 100 + index })] }),
  );

  it("lines up each run's only vehicle, whatever its name", () => {
    const text = shown(cars, 100);
    const columnOf = (word) =>
      widthOf(
        text
          .split('\n')
          .find((line) => line.includes(word))
          .split(word)[0],
      );
    expect(text).toMatch(/distance +100.0 m +101.0 m +102.0 m +103.0 m\n/);
    expect(columnOf('car4')).toBe(columnOf('103.0 m'));
    expect(text).toMatchSnapshot();
  });

  it('goes on in a further block where the terminal is too narrow', () => {
    const text = shown(cars, 60);
    expect(widthOf(text)).toBeLessThanOrEqual(60);
    expect(text.match(/distance.*/g).map((line) => line.match(/10\d/g).join())).toEqual([
      '100,101',
      '102,103',
    ]);
  });

  it('lines up devices by id, and leaves a dash where a run lacks one', () => {
    const days = [
      report({ devices: [unscaled(), car(), weeder(['sprayer 2'])], problems: ['cut short'] }),
      report({ devices: [car('kmc', { distanceM: 7, simulated: true }), weeder()] }),
    ];
    const text = shown(days, 100);
    expect(text).toMatch(/distance +~42.5 s at full speed +–\n[^]*distance +412.3 m +7.00 m\n/);
    expect(text).toMatch(/device +real +SIMULATED\n/);
    expect(text).toMatch(/sprayer 2 +~12.5 s, polled ~0.4 s +12.5 s\n/);
    expect(text).toContain('The recording is cut short.');
  });
});

it('keeps any text as text, within the width', () => {
  const piece = fc.oneof(
    fc.constantFrom('\x1b[2J', '\x1b]0;x\x07', '\x9b31m', '\r\n', '\u202e', '漢字'.repeat(9), '🚜', ' '),
    fc.string({ unit: 'grapheme-ascii', maxLength: 40 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), fc.integer({ min: 40, max: 120 }), (pieces, columns) => {
      const { report: run } = findingsFullOf(pieces.join(''));
      for (const text of [shown(run, columns, 99), shown([run, run], columns)]) {
        expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
        expect(widthOf(text)).toBeLessThanOrEqual(columns);
      }
    }),
    { numRuns: 15 },
  );
});
