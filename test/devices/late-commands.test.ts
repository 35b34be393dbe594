/** A command that an old connection delivers after the stop on a new one. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { LateCommands } from '../../src/devices/late-commands.js';
import { hasOrphanTo } from '../../src/transport/orphans.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const CASES = {
  battlecreek: {
    part: 'motor 3',
    start: ({ robot }) => Object.assign(robot.motors[3], { mode: 'power', power: 400 }),
  },
  multivator: { part: 'drive', start: ({ machine }) => (machine.sprayers[5].on = true) },
};

async function stoppedAnew(id, isOrphaned = () => false) {
  const rig = await wired(id);
  const late = new LateCommands(rig.session, isOrphaned);
  setInterval(() => late.movedAgain && late.stopAgain(), 100);
  rig.session.inherit([CASES[id].part]);
  rig.session.deliver('safe');
  await pass(1000);
  return { ...rig, late };
}

describe.each(Object.keys(CASES))('%s', (id) => {
  it('is stopped again when it moves soon after, and is then left alone', async () => {
    const { sim, late } = await stoppedAnew(id);
    CASES[id].start(sim);
    expect(sim.moving).toBe(true);
    await pass(600);
    expect(sim.moving).toBe(false);
    await pass(5000);
    CASES[id].start(sim);
    await pass(600);
    expect([late.watching, sim.moving]).toEqual([false, true]);
  });

  it('is watched for as long as the kernel still sends on the old connection, and a while more', async () => {
    let orphaned = true;
    const { sim } = await stoppedAnew(id, () => orphaned);
    await pass(13_900);
    orphaned = false;
    await pass(2000);
    CASES[id].start(sim);
    await pass(600);
    expect(sim.moving).toBe(false);
  });
});

it('leaves a motor alone that it had not set going', async () => {
  const { sim, late } = await stoppedAnew('battlecreek');
  Object.assign(sim.robot.motors[0], { mode: 'power', power: 400 });
  await pass(600);
  expect(late.stoppedAgain).toBe(false);
});

it('watches after its own connection was lost in motion', async () => {
  const { session, wire, sim } = await wired('battlecreek');
  const late = new LateCommands(session, () => false);
  session.expect({ command: session.parse('motor 3 velocity 300') });
  wire.unplug();
  session.deliver('safe');
  wire.plugged = true;
  await pass(1000);
  CASES.battlecreek.start(sim);
  await pass(300);
  expect(late.movedAgain).toBe(true);
});

it("finds a killed process's unsent data in the kernel's table", () => {
  const folder = mkdtempSync(join(tmpdir(), 'rd-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, 'tcp'),
    `  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode
   0: 0100007F:9C40 0100007F:20B6 04 000001F4:00000000 01:00000A1C 00000005     0        0 0 3 0000000000000000
   1: 0100007F:9C41 0100007F:1F4A 06 00000000:00000000 03:00001524 00000000     0        0 0 3 0000000000000000
   2: 0100007F:9C42 0100007F:2382 01 00000040:00000000 01:00000014 00000000  1000        0 5127 2 0000000000000000
`,
  );
  const tables = [join(folder, 'tcp'), join(folder, 'none')];
  expect([8374, 8010, 9090].map((port) => hasOrphanTo(port, tables))).toEqual([true, false, false]);
});
