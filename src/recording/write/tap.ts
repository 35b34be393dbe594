import { now } from '../../base/time.js';
import type { Request } from '../../client/protocol/messages.js';
import type { Controller } from '../../controller/controller.js';
import type { Direction } from '../../devices/device.js';
import { tapStops } from './stop-tap.js';
import type { Cause } from '../../safety/causes.js';
import type { Happening } from './transcriber.js';

/** Requests that only keep a connection going, or change what one client sees. Scans have a channel of their own. */
const ROUTINE = new Set<Request['type']>(['alive', 'heard', 'ping', 'scan', 'wire']);

function sourceOf(cause: Cause): object {
  if (cause.type === 'device-lost') return { reason: cause.type, device: cause.device };
  return cause.type === 'told' ? { reason: 'estop', actor: cause.by } : { reason: cause.type };
}

/** These listeners run between a key press and its write, so they only store a reference and the time. */
export function tap(controller: Controller, writer: { add(happening: Happening): void }): void {
  const add = (topic: string, value: object): void =>
    writer.add({ type: 'message', topic, value, atMs: now() });
  controller.on('snapshot', (snapshot) => writer.add({ type: 'snapshot', snapshot, atMs: now() }));
  controller.on('scan', ({ device, picture }) => writer.add({ type: 'scan', device, picture, atMs: now() }));
  controller.on('log', (entry) => add('/events', entry));
  controller.on('estop', (text, cause) => add('/estops', { cause: text, ...sourceOf(cause) }));
  controller.on('forced', (stop) => add('/stops', stop));
  controller.on('marker', (by) => add('/markers', { by }));
  controller.on('command', (command) => add('/commands', command));
  controller.on('request', (request, by, refusal) => {
    if (!ROUTINE.has(request.type)) writer.add({ type: 'request', request, by, refusal, atMs: now() });
  });
  for (const session of controller.sessions) {
    const topic = `/${session.device.id}/raw`;
    const raw = (direction: Direction) => (bytes: Uint8Array) =>
      writer.add({ type: 'bytes', topic, direction, bytes, atMs: now() });
    session.link.on('sent', raw('tx')).prependListener('data', raw('rx'));
    tapStops(session, (step) => add(`/${session.device.id}/stop`, step));
    session.on('link', () =>
      add(`/${session.device.id}/link`, { link: session.state, reason: session.reason }),
    );
  }
}

/** What is otherwise written only when it changes, for a run that begins while the controller is running. */
export function addPresentState(controller: Controller, writer: { add(happening: Happening): void }): void {
  for (const { device, state, reason } of controller.sessions)
    writer.add({ type: 'message', topic: `/${device.id}/link`, value: { link: state, reason }, atMs: now() });
  for (const { device, picture } of controller.obstacles.pictures())
    writer.add({ type: 'scan', device, picture, atMs: now() });
}
