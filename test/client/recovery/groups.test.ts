import { expect, it } from 'vitest';
import { inGroups } from '../../../src/client/recovery/groups.js';
import { guardedReport } from '../../../src/client/recovery/report.js';

const member = (id, kind, settings) => ({ entry: { id, kind, simulated: false, settings } });

async function stop(members) {
  const sizes = [];
  const report = await inGroups(members, async (group) => {
    sizes.push(group.length);
    const stops = group.map(({ entry: { id, settings } }) => ({
      id,
      kind: 'safe',
      delivery: settings.address === '/dev/b' ? 'undelivered' : 'sent',
      reason: 'it is missing',
    }));
    return { froze: false, stops, unsaved: [] };
  });
  return { sizes, ...guardedReport(report) };
}

it('says which of two devices of one name has not had its stop', async () => {
  const { sizes, ok, report } = await stop([
    member('kmc', 'kmc', { address: '/dev/a' }),
    member('kmc', 'kmc', { address: '/dev/b' }),
    member('left', 'kmc', { address: '/dev/c' }),
    member('ros', 'ros', { address: 'ws://car', cmd_vel_topic: '/one' }),
    member('ros', 'ros', { address: 'ws://car', cmd_vel_topic: '/two' }),
  ]);
  expect([sizes, ok]).toEqual([[3, 2], false]);
  expect(report.slice(0, 5)).toEqual([
    'KMC at /dev/a: stop sent',
    'left: stop sent',
    'ROS at ws://car (/one): stop sent',
    'KMC at /dev/b: stop NOT DELIVERED (it is missing)',
    'ROS at ws://car (/two): stop sent',
  ]);
});

it('gives no guardian more devices than a robot can have', async () => {
  const many = Array.from({ length: 23 }, (_, n) => member(`car${n}`, 'kmc', { address: `/dev/${n}` }));
  const { sizes, report } = await stop(many);
  expect([sizes, report.length]).toEqual([[9, 9, 5], 23]);
});
