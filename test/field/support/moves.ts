/** What the operator does in many field tests, at any terminal and over any route. */
import { MOVERS } from '../../support/faults.js';
import { insist } from '../../support/operator.js';
import { reachesFullSpeed, stops } from '../../support/outcomes.js';

export async function armed(operator) {
  if (!operator.has(/^ ARMED/)) await operator.arm();
}

export async function drive(operator, rover, key = 'w') {
  await armed(operator);
  await operator.hold(key);
  await reachesFullSpeed(rover);
}

export async function letGo(operator, device) {
  await operator.letGo();
  await stops(device);
}

/** Arms, and brings up a device's panel ready to move it. */
export async function prepare(operator, id) {
  await armed(operator);
  await operator.press(MOVERS[id].prepare, MOVERS[id].prepared);
}

/** The cursor must be on a sprayer, which one `k` does from the hitch. */
export async function spray(operator, { sim }) {
  await armed(operator);
  // Enter is refused until the console, too, knows of the mode.
  await operator.press('f', 'enter set');
  if (!sim.moving)
    await insist(
      'the spray',
      () => operator.tap('\r'),
      () => sim.moving,
    );
}

/** Changes the speed limit, which moves nothing. Once that shows, every earlier key has been handled. */
export async function nudgeLimit(operator) {
  const limit = () => Number(/limit (\d+)%/.exec(operator.screen)?.[1]);
  const before = limit();
  await insist(
    'another speed limit',
    () => operator.tap(before < 50 ? '+' : '-'),
    () => Math.abs(limit() - before) > 0,
    operator,
  );
}
