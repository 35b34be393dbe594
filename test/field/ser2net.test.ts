import { once } from 'node:events';
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { eventually } from '../support/lab.js';
import { stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

/** Puts the lab's device behind a real ser2net on loopback. */
async function behindSer2net(lab, id, accepter) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  writeFileSync(
    lab.file('ser2net.yaml'),
    `connection: &port
  accepter: ${accepter},127.0.0.1,${port}
  connector: serialdev,${realpathSync(lab.devices[id].address)},115200n81,local
`,
  );
  lab.env.PATH += ':/usr/sbin';
  // It would look for Avahi on the system's bus.
  lab.env.DBUS_SYSTEM_BUS_ADDRESS = `unix:path=${lab.file('no-bus')}`;
  const server = lab.spawn([
    'ser2net',
    '-n',
    '-u',
    '-P',
    lab.file('ser2net.pid'),
    '-c',
    lab.file('ser2net.yaml'),
  ]);
  const listening = `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')} 00000000:0000 0A`;
  await eventually(
    () => `ser2net: ${server.stderr}`,
    () => readFileSync('/proc/net/tcp', 'utf8').includes(listening),
  );
  return [`--${id}`, `tcp://127.0.0.1:${port}`];
}

it.each(['tcp', 'telnet,tcp', 'telnet(rfc2217),tcp'])(
  'a spin arrives as a spin through ser2net on %s',
  async (accepter) => {
    const lab = await useLab('suspension');
    const rover = lab.devices.suspension;
    writeFileSync(lab.file('full.toml'), '[drive]\nlimit_percent = 100');
    const flags = [...(await behindSer2net(lab, 'suspension', accepter)), '--config', lab.file('full.toml')];
    const sent = await lab.run('send', 'suspension', 'move 127 -127', '--arm', ...flags);
    await stops(rover);
    expect(rover.received.toString('hex')).toMatch(/^(00000000|017f02ff)*$/);
    await works(() => {
      expect(sent).toMatchObject({ code: 0 });
      expect(rover.received.toString('hex')).toMatch(/^(00000000)+(017f02ff)+(00000000)+$/);
    });
  },
);

it('the KMC answers through ser2net in telnet mode', async () => {
  const lab = await useLab('kmc');
  const { stdout, code } = await lab.run(
    'doctor',
    ...(await behindSer2net(lab, 'kmc', 'telnet(rfc2217),tcp')),
  );
  expect([code, stdout.includes('unreadable')]).toEqual([0, false]);
});
