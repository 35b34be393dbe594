/** A real socket whose input is held. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { dialTcp } from '../../src/transport/tcp.js';
import { eventually } from '../support/lab.js';

async function held() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [chunks, closed] = [[], vi.fn()];
  const [[far], near] = await Promise.all([
    once(server, 'connection'),
    dialTcp(
      { host: '127.0.0.1', port: server.address().port },
      { data: (bytes) => chunks.push(bytes), closed },
    ),
  ]);
  onTestFinished(async () => {
    await near.abort();
    server.close();
  });
  near.intake.hold(true);
  const send = (data) => new Promise((resolve) => far.write(data, resolve));
  return { far: far.on('error', () => {}), near, closed, send, got: () => Buffer.concat(chunks) };
}

it('keeps input until it is read or let go', async () => {
  const { near, send, got } = await held();
  near.intake.read();
  await send('first');
  await sleep(30);
  expect(String(got())).toBe('');
  near.intake.read();
  expect(String(got())).toBe('first');
  await send(' second');
  near.intake.hold(false);
  await eventually('the rest', () => String(got()) === 'first second');
});

it('loses and reorders nothing of a flood, however it is held and let go', async () => {
  const { far, near, got } = await held();
  const flood = Buffer.from(Array.from({ length: 500_000 }, (_, index) => index % 251));
  far.write(flood);
  let turn = 0;
  await eventually('all of it', () => {
    near.intake.hold(++turn % 3 > 0);
    near.intake.read();
    return got().length >= flood.length;
  });
  expect(got().equals(flood)).toBe(true);
});

it('goes on reading by itself while more has come than one read takes', async () => {
  const { near, send, got } = await held();
  await send(Buffer.alloc(50_000));
  await sleep(30);
  near.intake.read();
  await eventually('all of it', () => got().length === 50_000);
});

it.each([
  ['end', 'closed the connection'],
  ['resetAndDestroy', 'reset the connection'],
])('learns of %s at a read', async (way, cause) => {
  const { far, near, closed } = await held();
  far[way]();
  await eventually('the news', () => (near.intake.read(), closed.mock.calls.length > 0));
  expect(closed.mock.calls[0][0]).toContain(cause);
});
