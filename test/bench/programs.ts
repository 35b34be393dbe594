/** Lines through `roverdeck pipe`. */
import { spawn } from 'node:child_process';
import { eventually } from '../support/lab.js';
import { heading, inLab, judged, row, spread } from './measure.js';
import { QUICK } from './options.js';
import { BACK, FORWARD, median, pause, timed } from './wire.js';

const TURNS = QUICK ? 40 : 160;

async function lines(lab) {
  const { suspension } = lab.devices;
  await lab.serve();
  const { stdin, stdout } = spawn(process.execPath, [lab.bin, 'pipe', '--arm'], {
    env: lab.env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  stdout.resume();
  let [forward, sent] = [0.5, 0];
  const send = () => (sent++, stdin.write(`${JSON.stringify({ device: 'suspension', forward, turn: 0 })}\n`));
  const renewing = setInterval(send, 100);
  await eventually('the program to drive', () => suspension.sim.moving);

  async function reversals() {
    const times = [];
    for (let count = 0; count < TURNS; count++) {
      await pause(count);
      forward = -forward;
      times.push(await timed(send, [suspension, forward > 0 ? FORWARD : BACK]));
    }
    return times;
  }
  const quiet = await reversals();
  clearInterval(renewing);

  const [startedAt, before] = [performance.now(), sent];
  const flood = setInterval(() => {
    while (sent - before < performance.now() - startedAt) send();
  }, 1);
  const flooded = await reversals();
  clearInterval(flood);
  const perSecond = ((sent - before) / (performance.now() - startedAt)) * 1000;
  stdin.end();
  return {
    quiet,
    last: flooded.slice(-TURNS / 4),
    perSecond,
    seconds: (performance.now() - startedAt) / 1000,
  };
}

export async function programs() {
  const { quiet, last, perSecond, seconds } = await inLab(lines);
  heading('Through pipe, median / 95th', 'Target', 'roverdeck');
  row('line to wire', 'median 3 ms', judged(spread(quiet), median(quiet) <= 3));
  row(
    `the same in the last quarter of ${seconds.toFixed(0)} s at ${perSecond.toFixed(0)} lines a second`,
    'no backlog: median 3 ms',
    judged(spread(last), median(last) <= 3),
  );
}
