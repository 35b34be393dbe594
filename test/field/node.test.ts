/** other-nodes.sh runs this with ROVERDECK_NODE set to each newer version of Node. */
import { readlinkSync, realpathSync } from 'node:fs';
import { expect, it } from 'vitest';
import { setMoving } from '../support/faults.js';
import { ALL, BIN, eventually } from '../support/lab.js';
import { allStop } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';

const NODE = realpathSync(process.env.ROVERDECK_NODE ?? process.execPath);

it('drives four devices, e-stops, quits cleanly and exports the run', async () => {
  const lab = await useLab(...ALL);
  const terminal = lab.terminal([NODE, BIN, ...lab.flags, '--record', lab.file('run.mcap')]);
  await terminal.ready();
  expect(readlinkSync(`/proc/${lab.controllers[0]}/exe`)).toBe(NODE);
  for (const id of ALL) {
    await setMoving(lab, terminal, id);
    terminal.letGo();
    await allStop(lab);
  }
  terminal.type(' ');
  await terminal.shows(/^ E-STOP/);
  terminal.type('\x03');
  expect(await terminal.ended()).toBe(0);
  expect(terminal.restored).toBe(true);
  expect(terminal.output).not.toMatch(/\(node:\d+\)/);
  await eventually('every process to end', () => lab.processes.length === 0);
  const exported = await lab.spawn([NODE, BIN, 'export', lab.file('run.mcap'), '--csv', lab.file('csv')])
    .ended;
  expect(exported).toMatchObject({ code: 0, stderr: '' });
});

it('opens on its own simulators', async () => {
  const lab = await useLab();
  const terminal = lab.terminal([NODE, BIN, '--sim']);
  await terminal.ready();
  await terminal.arm();
  expect(terminal.banner).toContain('SIMULATED');
});
