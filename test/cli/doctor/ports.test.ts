import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { expect, it, onTestFinished } from 'vitest';
import { findPorts, portTables } from '../../../src/cli/doctor/ports.js';
import { resolveSettings } from '../../../src/config/load.js';

it('offers a table that loads for each free port, by its stable path', () => {
  const dev = mkdtempSync(join(tmpdir(), 'rd-'));
  onTestFinished(() => rmSync(dev, { recursive: true }));
  mkdirSync(join(dev, 'serial/by-id'), { recursive: true });
  for (const name of ['ttyUSB0', 'ttyUSB1', 'ttyACM0']) writeFileSync(join(dev, name), '');
  const stable = join(dev, 'serial/by-id/usb-FTDI_$5"A-if00');
  symlinkSync('../../ttyUSB0', stable);
  const tables = portTables(findPorts(dev), [join(dev, 'ttyUSB1')], ['port1']);
  expect(resolveSettings(parse(tables.join('\n')), 'c.toml', {}).devices).toMatchObject({
    port2: { kind: 'suspension', address: stable },
    port3: { address: join(dev, 'ttyACM0') },
  });
});
