/** wss:// on real sockets, with certificates that openssl makes for each run. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { until } from '../../src/base/time.js';
import { DeviceSession } from '../../src/devices/device-session.js';
import { ros } from '../../src/devices/ros/index.js';
import { host } from '../../src/simulation/host.js';
import { eventually } from '../support/eventually.js';

const folder = mkdtempSync(join(tmpdir(), 'rd-'));
const file = (name) => join(folder, name);
let sim, hosted, server;

beforeAll(async () => {
  const make = (name, ...more) =>
    execFileSync(
      'openssl',
      `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`
        .split(' ')
        .concat(more),
      { cwd: folder, stdio: 'ignore' },
    );
  make('ca');
  make('other');
  make('robot', '-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'subjectAltName=IP:127.0.0.1');
  sim = await ros.simulator();
  hosted = await host(sim, false);
  server = createServer(
    { key: readFileSync(file('robot.key')), cert: readFileSync(file('robot.pem')) },
    (outer) => {
      const inner = connect(Number(hosted.address.split(':')[1]), '127.0.0.1');
      outer.pipe(inner).pipe(outer);
      for (const socket of [outer, inner]) socket.on('error', () => (outer.destroy(), inner.destroy()));
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
});

afterAll(() => {
  server.close();
  hosted.close();
  rmSync(folder, { recursive: true });
});

function sessionTo(address, ca) {
  const settings = ros.settings.parse({ address: `wss://${address}`, ca_file: ca && file(ca) });
  const session = new DeviceSession(ros, { id: 'ros', settings });
  onTestFinished(() => session.close());
  return session;
}

it('stops a robot whose certificate the private CA has signed', async () => {
  const session = sessionTo(`127.0.0.1:${server.address().port}`, 'ca.pem');
  sim.commanded = { mps: 0.5, radps: 0 };
  session.deliver('estop');
  expect(await session.link.open()).toBeUndefined();
  await eventually('the stop', () => !session.unconfirmed);
  // It counts as sent once it is written, and then has two sockets to cross. The robot has no timeout.
  expect(await until(1000, () => !sim.moving)).toBe(true);
});

it.each([
  ['127.0.0.1', '', 'has a certificate that is not trusted'],
  ['127.0.0.1', 'other.pem', 'set ca_file to the CA that signed it'],
  ['localhost', 'ca.pem', 'has a certificate for another name'],
  ['127.0.0.1', 'ca.key', 'holds no certificate'],
  ['127.0.0.1', 'missing.pem', 'ca_file: '],
])('refuses %s with the CA "%s"', async (name, ca, reason) => {
  expect(await sessionTo(`${name}:${server.address().port}`, ca).link.open()).toContain(reason);
});

it('says so when the other end speaks no TLS', async () => {
  expect(await sessionTo(hosted.address, 'ca.pem').link.open()).toContain('does not speak TLS');
});
