/** `--socket` through a forwarder, as `ssh -L` makes one. The controller's pid is another process's at the near end. */
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { stateOf } from '../support/lab.js';
import { useLab } from '../support/use-lab.js';

/** Well past the time after which a silent controller is killed. */
const KILL_WINDOW_MS = 700;

it('signals no process and stops no device here for a controller on another computer', async () => {
  const lab = await useLab('suspension');
  const served = await lab.serve();
  const bystander = lab.spawn(['sleep', '60']).child;
  const links = [];
  const forwarder = createServer((near) => {
    const far = connect(lab.file(`roverdeck/${served.child.pid}.sock`));
    for (const end of [near, far]) end.on('error', () => {});
    near.pipe(far);
    links.push({ near, far });
    createInterface(far).on('line', (line) => {
      const message = JSON.parse(line);
      if (message.type === 'welcome')
        Object.assign(message, { pid: bystander.pid, birth: { ...message.birth, boot: 'another' } });
      near.write(`${JSON.stringify(message)}\n`);
    });
  });
  onTestFinished(() => void forwarder.close());
  await once(forwarder.listen(lab.file('forwarded.sock')), 'listening');
  const terminal = lab.open(['attach', '--socket', lab.file('forwarded.sock')], { columns: 160 });
  await terminal.ready();

  const [{ near, far }] = links;
  near.unpipe(far);
  far.pause();
  await terminal.shows(/is frozen/);
  terminal.type(' ');
  await sleep(KILL_WINDOW_MS);
  expect(stateOf(bystander.pid)).toBeDefined();
  await terminal.shows('No word from the controller');

  near.destroy();
  await terminal.shows('E-stop NOT DELIVERED: the devices are on another computer');
  // The Space never got through, so only a stop sent from this end could have latched it.
  expect((await lab.run('status')).stdout).toContain('DISARMED');
  far.destroy();
});
