import { readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { expect, it } from 'vitest';
import { compare } from '../../src/cli/agreement.js';
import { wantedRig } from '../../src/config/devices.js';
import { resolveSettings } from '../../src/config/load.js';
import { printSettings } from '../../src/config/print.js';

const BODY = 'front_m = 0.3\nback_m = 0.1\nwidth_m = 0.3\n';
const load = (text) => resolveSettings(parse(text), 'c.toml', {});

it('reads the tables of config format 1, and prints them so that they load back the same', () => {
  const settings = load(readFileSync('test/fixtures/config-obstacles-v1.toml', 'utf8'));
  expect(settings.obstacles).toMatchObject({
    kmc: { front_m: 0.3, margin_m: 0.15, max_age_ms: 500, upside_down: false },
    base: { pivot_m: -0.2, turned_deg: 180, upside_down: true, creep_mps: 0.1 },
  });
  expect(load(printSettings(settings)).obstacles).toEqual(settings.obstacles);
});

it.each([
  [`[obstacles.kcm]\n${BODY}`, '[obstacles.kcm]: no device has that name; use one of suspension, kmc'],
  [`[obstacles.multivator]\n${BODY}`, 'that is not a vehicle'],
  [`[devices.car]\nkind = "kmc"\naddress = "sim"\n[obstacles.kmc]\n${BODY}`, 'write [obstacles.car]'],
  [`[obstacles]\n${BODY}`, 'obstacles.front_m must be a table; write [obstacles.NAME]'],
  [`[[obstacles]]\n${BODY}`, 'obstacles must hold a table for each vehicle'],
  ['[obstacles.kmc]\nfront_m = 0.3', '[obstacles.kmc] needs back_m'],
  [`[obstacles.kmc]\n${BODY}margin = 1`, 'obstacles.kmc.margin is not a setting; did you mean margin_m?'],
  [`[obstacles.kmc]\n${BODY}margin_m = 15`, 'obstacles.kmc.margin_m must be a number from 0.03 to 5, got 15'],
  [`[obstacles.kmc]\n${BODY}margin_m = "0.2"`, 'got "0.2"; leave out the quotes'],
  [`[obstacles.kmc]\n${BODY}pivot_m = 1`, 'pivot_m must lie within the body'],
  [`[obstacles.kmc]\n${BODY.replace('0.1', '-0.3')}`, 'must add up to the length of the body'],
])('names the fix for table %#', (text, message) => {
  expect(() => load(text)).toThrow(message);
});

it('joins no controller that lacks its table', async () => {
  const settings = load(`[kmc]\naddress = "sim"\n[obstacles.kmc]\n${BODY}`);
  const differences = async (obstacles) =>
    (await compare({ settings, flags: {} }, { rig: [{ ...wantedRig(settings)[0], obstacles }] })).differences;
  const same = JSON.parse(JSON.stringify(settings.obstacles.kmc));
  expect(await Promise.all([same, undefined, { ...same, margin_m: 0.05 }].map(differences))).toEqual([
    [],
    ['it has no [obstacles.kmc] table'],
    ['it has another [obstacles.kmc] table'],
  ]);
});
