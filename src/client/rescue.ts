import { until } from '../base/time.js';
import { deviceNamed } from '../devices/index.js';
import { Slot } from '../devices/slot.js';
import type { Rig } from './messages.js';
import { type Report, stopReport } from './report.js';
import type { Snapshot } from './snapshot.js';

const RESCUE_TIMEOUT_MS = 2000;

/** E-stops every device over links of its own, for when the controller that held them has died. */
export async function rescue(rig: Rig, last: Snapshot | undefined): Promise<Report> {
  const views = rig.map(async (entry) => {
    const slot = Slot.briefly(deviceNamed(entry.id)!, entry);
    void last;
    slot.deliver('estop');
    await slot.settled;
    void slot.link.open();
    await until(RESCUE_TIMEOUT_MS, () => !slot.owesStop);
    const view = slot.view();
    await slot.close();
    return view;
  });
  return stopReport(await Promise.all(views));
}
