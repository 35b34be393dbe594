/** Which pids a client may signal. Every process here is one that the test has started. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { birthOf } from '../../../src/base/processes.js';
import { whereaboutsOf } from '../../../src/client/recovery/whereabouts.js';

const folder = mkdtempSync(join(tmpdir(), 'rd-'));
const socket = (name) => join(folder, `${name}.sock`);
const listing = ({ pid }) => socket(`roverdeck/${pid}`);
const where = ({ pid }, birth, socketPath) => whereaboutsOf({ welcome: { pid, birth }, socketPath });
const started = [];
let controller, forwarder;

async function listener(name) {
  const code = `process.title = 'a) b (c'; require('net').createServer().listen(process.argv[1], () => console.log())`;
  const child = spawn(process.execPath, ['-e', code, socket(name)], { env: { XDG_RUNTIME_DIR: folder } });
  started.push(child);
  await once(child.stdout, 'data');
  return child;
}

beforeAll(async () => {
  mkdirSync(join(folder, 'roverdeck'));
  [controller, forwarder] = await Promise.all(['own', 'forwarded'].map(listener));
  symlinkSync(socket('own'), listing(controller));
});

afterAll(() => {
  for (const child of started) child.kill('SIGKILL');
  rmSync(folder, { recursive: true });
});

describe('a controller that says when it started', () => {
  it('is here if the process with its pid started then', () => {
    expect(birthOf(controller.pid).ticks).toBeGreaterThan(birthOf(process.pid).ticks);
    expect(where(controller, birthOf(controller.pid))).toBe('here');
  });

  it('is elsewhere if that was in another boot', () => {
    expect(where(controller, { ...birthOf(controller.pid), boot: 'another' })).toBe('elsewhere');
  });

  it('is judged by its socket if its sandbox hides which boot this is', () => {
    const birth = { ...birthOf(controller.pid), boot: '' };
    expect(where(controller, birth, socket('own'))).toBe('here');
    expect(where(controller, birth, socket('forwarded'))).toBe('unknown');
  });

  it.each([
    ["another process's", () => controller.pid],
    ['a group of processes', () => 0],
    ['every process', () => -1],
  ])('is not found if its pid means %s', (_, pid) => {
    expect(where({ pid: pid() }, birthOf(process.pid), socket('own'))).toBe('unknown');
  });
});

describe('a controller of an earlier release', () => {
  it('is here if it has listed the socket and holds it', () => {
    expect(where(controller, undefined, socket('own'))).toBe('here');
    expect(where(controller, undefined, listing(controller))).toBe('here');
  });

  it('is not a controller here that has the same pid', () => {
    expect(where(controller, undefined, socket('forwarded'))).toBe('unknown');
  });

  it('is not the process that forwards its socket', () => {
    expect(where(forwarder, undefined, socket('forwarded'))).toBe('unknown');
  });

  it('is not a process whose pid the forwarded socket is named after', async () => {
    const bystander = await listener('other');
    symlinkSync(socket('forwarded'), listing(bystander));
    expect(where(bystander, undefined, listing(bystander))).toBe('unknown');
  });
});
