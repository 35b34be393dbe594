import { expect, it } from 'vitest';
import { DeviceSummary } from '../../components/screen/device-summary.js';
import { useFakeClock } from '../support/in-memory.js';
import { frameOf } from '../support/render.js';
import { viewOf } from '../support/views.js';

useFakeClock();

it.each([
  [120, ' 6 right_rear_axle_unit (KMC)  '],
  [80, ' 6 right_rear_axle_unit  '],
  [50, ' 6 right_rear_axl…  '],
])("a long name leaves room for its device's trouble, at %i columns", async (columns, start) => {
  const view = await viewOf({ ids: ['kmc'], columns });
  const id = 'right_rear_axle_unit';
  const devices = [{ ...view.snapshot.devices[0], id, stop: { kind: 'estop', delivery: 'undelivered' } }];
  const row = frameOf(<DeviceSummary device={id} width={columns} />, {
    ...view,
    snapshot: { ...view.snapshot, devices },
  });
  expect(row.startsWith(start), row).toBe(true);
  expect(row).toContain('NOT DELIVERED');
});
