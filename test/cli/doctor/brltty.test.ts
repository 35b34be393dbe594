import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { brltty } from '../../../src/cli/doctor/brltty.js';

function findingsOn(files) {
  const root = mkdtempSync(join(tmpdir(), 'rd-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return brltty(root);
}

const RULE = { 'usr/lib/udev/rules.d/85-brltty.rules': '# rules' };
const CH340 = { 'sys/bus/usb/devices/1-2/idVendor': '1a86\n', 'sys/bus/usb/devices/1-2/idProduct': '7523\n' };

it('names brltty when an adapter that it takes has no port', () => {
  expect(findingsOn({ ...RULE, ...CH340 })).toEqual([
    ['FAIL', expect.stringMatching(/CH340.*apt remove brltty/)],
  ]);
});

it.each([
  ['no adapter', RULE],
  ['no brltty', CH340],
  ['a masked rule', { ...RULE, ...CH340, 'etc/udev/rules.d/85-brltty.rules': '' }],
  ['a working port', { ...RULE, ...CH340, 'sys/bus/usb/devices/1-2:1.0/ttyUSB0/port_number': '0' }],
])('says nothing with %s', (_, files) => {
  expect(findingsOn(files)).toEqual([]);
});
