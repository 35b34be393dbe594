/** What only real ports, sockets and processes show. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { holders } from '../../src/transport/holders.js';
import { dialTcp } from '../../src/transport/tcp.js';
import { eventually } from '../support/lab.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

async function serving(greeting) {
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .write(greeting),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

function preload(lab, source) {
  writeFileSync(lab.file('preload.cjs'), source);
  lab.env.NODE_OPTIONS = `--require ${lab.file('preload.cjs')}`;
}

it('reads a flood a little at a time, so that timers and other links are served between', async () => {
  const port = await serving(Buffer.alloc(1024 * 1024, '\n'));
  const read = { total: 0, inTurn: 0, most: 0 };
  const data = ({ length }) => {
    if (read.inTurn === 0) setImmediate(() => (read.inTurn = 0));
    read.total += length;
    read.most = Math.max(read.most, (read.inTurn += length));
  };
  const connection = await dialTcp({ host: '127.0.0.1', port }, { data, closed() {} });
  await eventually('all of it', () => read.total === 1024 * 1024);
  await connection.abort();
  // The rest of one read, and the next.
  expect(read.most).toBeLessThan(2 * 4096);
});

it('connects after a slow lookup, and reconnects with the name server gone', async () => {
  const lab = await useLab('battlecreek');
  const robot = lab.devices.battlecreek;
  preload(
    lab,
    `let asked = 0;
     require('node:dns').promises.lookup = () => new Promise((resolve) => {
       console.error('looking up');
       if (asked++ === 0) setTimeout(resolve, 2500, [{ address: '127.0.0.1', family: 4 }]);
     });`,
  );
  robot.address = robot.address.replace('127.0.0.1', 'localhost');
  const served = await lab.serve();
  await eventually('the connection', () => robot.reads.length > 0);
  expect(served.stderr).toContain('looking up');
  const [first] = robot.peers;
  robot.reset();
  await eventually('a new one', () => [...robot.peers].some((peer) => peer !== first));
});

it('ends on SIGTERM and frees its port, though the close hangs in the kernel as it does with CTS low', async () => {
  const lab = await useLab('kmc');
  const { kmc } = lab.devices;
  execFileSync('mkfifo', [lab.file('never')]);
  // Opening a FIFO holds a thread of Node's pool for ever, which keeps process.exit from returning.
  preload(
    lab,
    `const { LinuxPortBinding: { prototype } } = require(${JSON.stringify(`${process.cwd()}/node_modules/@serialport/bindings-cpp`)});
     prototype.close = prototype.drain = () => require('node:fs').promises.open('${lab.file('never')}');`,
  );
  const served = await lab.serve();
  await eventually('the stream', () => kmc.reads.length > 0);
  expect(holders(kmc.address)).toEqual([served.child.pid]);
  served.child.kill('SIGTERM');
  await eventually('the end', () => served.code !== undefined && holders(kmc.address).length === 0);
});

describe('doctor', () => {
  it('names each holder of a port, and leaves its settings alone', async () => {
    const lab = await useLab('kmc', 'suspension');
    const { kmc, suspension } = lab.devices;
    const unlocked = lab.spawn(['sh', '-c', `exec sleep 600 < ${suspension.address}`]);
    lab.spawn([
      process.execPath,
      '-e',
      `import('roverdeck/kmc').then(({ Driver }) => new Driver().start({ port: '${kmc.address}' }))`,
    ]);
    await eventually('both to be held', () => kmc.reads.length > 0 && holders(suspension.address).length > 0);
    const settings = () => execFileSync('stty', ['-a', '-F', kmc.address], { encoding: 'utf8' });
    const before = settings();
    const { stdout } = await lab.run('doctor', ...lab.flags, '--kmc-baud', '1000000');
    expect(stdout).toMatch(new RegExp(`FAIL Suspension: .* is busy.*sleep, pid ${unlocked.child.pid}`));
    expect(stdout).toMatch(/FAIL KMC: .* is busy.*pid \d+/);
    const sent = await lab.run('send', 'kmc', 'speed', '--kmc', kmc.address, '--kmc-baud', '1000000');
    expect([sent.code, settings(), suspension.reads]).toEqual([1, before, []]);
  });

  it("does not take a serial server's banner for the Suspension's answer", async () => {
    const address = `tcp://127.0.0.1:${await serving('\r\nser2net port 4000\r\n')}`;
    const { stdout, code } = await (await useLab()).run('doctor', '--suspension', address);
    expect([code, stdout]).toEqual([0, expect.stringContaining(`${address} opens; the board never answers`)]);
  });
});

it("send tells of battlehill's rounding, and succeeds", async () => {
  const lab = await useLab('battlecreek');
  const run = await lab.run(
    'send',
    'battlecreek',
    'motor 0 position 1000 100',
    '--arm',
    '--for',
    '0.5',
    ...lab.flags,
  );
  await works(() =>
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining('the goal 1000 becomes 786') }),
  );
});

it('sim plays the dialect, the hub and the link that it is asked for', async () => {
  const lab = await useLab();
  const sim = lab.start('sim', '--json', '--dialect', 'named', '--hub-2015', '--reply-lag', '50');
  await eventually('the addresses', () => sim.stdout.includes('\n'));
  const { stdout } = await lab.run(
    'send',
    'battlecreek',
    'state',
    '--battlecreek',
    JSON.parse(sim.stdout).battlecreek,
  );
  expect(JSON.parse(stdout).dialect).toBe('named');
  const refused = await Promise.all([
    lab.run('sim', '--dialect', 'x'),
    lab.run('sim', '--read-rate', 'fast'),
  ]);
  expect(refused.map(({ code }) => code)).toEqual([2, 2]);
});
