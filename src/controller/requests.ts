/** Who may ask for what. Each command's text is parsed here, and travels on as a value. */
import { printable } from '../base/text.js';
import { now } from '../base/time.js';
import { estopIn } from '../client/protocol/estop-text.js';
import type { Request } from '../client/protocol/messages.js';
import { checkRunName } from '../client/protocol/run-name.js';
import { unpack } from '../client/protocol/scans.js';
import { causeText, NEW_CAUSE_TEXT, stopText } from '../client/wording.js';
import type { Parsed } from '../devices/device.js';
import { DeviceSession } from '../devices/device-session.js';
import { type Cause, isForced } from '../safety/causes.js';
import type { Motion } from '../safety/supervisor.js';
import { Controller } from './controller.js';
import { check, Refused } from './refused.js';

export interface Sender {
  readonly client: number;
  readonly name: string;
  /** A script may change settings without holding control, but not under somebody who is armed. */
  readonly script: boolean;
}

type Instruction = Exclude<Request, { type: 'hello' | 'enrol' | 'fault' | 'wire' | 'ping' }>;

async function delivered(controller: Controller): Promise<string> {
  if (await controller.settled()) return '';
  throw new Error('a stop was NOT DELIVERED');
}

/** A request is late only by what it took over the usual round trip of its sender's link. */
function madeAt({ atMs, transitMs = 0 }: { atMs: number; transitMs?: number | undefined }): number {
  return Math.max(atMs, Math.min(now(), atMs + transitMs));
}

/** Who did it, as causes and the log say. A program has a name of its own. */
export function actorOf(controller: Controller, { client, name, script }: Sender): string {
  return script && !controller.programs.has(client) ? `a script of ${name}` : name;
}

/** An observer's stop key. The operator's console is told, so that a key which is still held stays dead. */
function stopDriving(controller: Controller, by: string): string {
  if (!controller.armed) return '';
  controller.emit('stopped', by);
  controller.dispatch({ type: 'stop' }, by);
  controller.log('warn', `Stop key pressed by ${by}`);
  return '';
}

function override(
  controller: Controller,
  request: Extract<Request, { type: 'override' }>,
  by: string,
): string {
  const session = controller.session(request.device);
  const { title } = session.device;
  if (!controller.obstacles.tableOf(session)) throw new Error(`${title} has no obstacle limit`);
  check(controller.dispatch({ ...request, atMs: madeAt(request) }, by));
  if (request.on)
    controller.log('warn', `${title}: obstacle limit overridden by ${by}, until the next disarm`);
  else controller.log('info', `${title}: obstacle limit restored by ${by}`);
  return '';
}

/** Gives control to `sender`, or to nobody. Either way it disarms first. */
export function handOver(controller: Controller, sender: Sender | null, cause: Cause): void {
  controller.dispatch({ type: 'disarm', cause });
  controller.holder = sender && { client: sender.client, name: sender.name };
  controller.log('info', causeText(cause));
  controller.publish();
}

function motionFor(session: DeviceSession, motion: Motion): Motion<Parsed> {
  if ('command' in motion) {
    const command = session.parse(motion.command);
    if (command.kind !== 'held') throw new Error('that command cannot be held');
    return { command };
  }
  if (!session.adapter.vehicle) throw new Error('that is not a vehicle');
  if ('mps' in motion && !session.adapter.vehicle.velocity)
    throw new Error(`the scale of ${session.device.title} is not known; use forward and turn`);
  if ('mps' in motion) session.adapter.vehicle.check?.(motion);
  return motion;
}

/** Carries out one request for whoever may make it. Returns the reply, or throws the refusal. */
export function carryOut(
  controller: Controller,
  sender: Sender,
  request: Instruction,
): string | Promise<string> {
  const { holder } = controller;
  const outsider = holder?.client !== sender.client;
  // A program moves things when an operator allows it, not by holding control.
  const program = controller.programs.has(sender.client) ? sender.client : undefined;
  const by = actorOf(controller, sender);
  const needControl = (): void => {
    if (outsider)
      throw new Refused('observing', holder ? `${holder.name} holds control` : 'take control first');
  };
  const heard = (atMs: number): unknown =>
    program !== undefined && controller.dispatch({ type: 'heard', program, atMs });

  switch (request.type) {
    case 'estop': {
      const cause = {
        type: 'told',
        text: printable(request.cause),
        by: printable(request.by ?? by, 80),
      } as const;
      controller.dispatch({ type: 'estop', cause, byOperator: !outsider });
      return delivered(controller);
    }
    case 'marker':
      controller.mark(sender.name);
      if (request.picture) controller.log('info', `Picture saved as ${printable(request.picture)}`);
      return '';
    case 'new-run':
      return controller.newRun(checkRunName(request.name), by);
    case 'take':
      if (holder && !request.force) needControl();
      else handOver(controller, sender, { type: 'took-control', name: by });
      return '';
    case 'heard':
      heard(request.atMs);
      return '';
    case 'command': {
      const estop = { type: 'estop', cause: `${request.command} command` } as const;
      if (estopIn(`${request.command}\n`)) return carryOut(controller, sender, estop);
      const session = controller.session(request.device);
      const command = session.parse(request.command);
      if (command.kind === 'estop') return carryOut(controller, sender, estop);
      if (command.kind === 'motion' && program === undefined) needControl();
      if (command.kind === 'motion') controller.obstacles.check(session, { command });
      const trusted = sender.script && (!controller.armed || controller.allowed === sender.client);
      if (command.kind === 'setting' && !trusted) needControl();
      heard(request.atMs);
      return controller.commands.execute(session, command, {
        atMs: madeAt(request),
        by,
        program,
      });
    }
    case 'intent': {
      if (program === undefined) needControl();
      const { device, pace } = request;
      const lifeMs = program === undefined ? request.lifeMs : controller.programs.settings.timeout_ms;
      const motion = motionFor(controller.session(device), request.motion);
      controller.obstacles.check(controller.session(device), motion);
      const press = `${sender.client}:${request.press}`;
      heard(request.atMs);
      return check(
        controller.dispatch(
          {
            type: 'intent',
            device,
            motion,
            press,
            atMs: madeAt(request),
            lifeMs,
            pace,
            program,
          },
          by,
        ),
      );
    }
    case 'alive':
      return outsider ? '' : check(controller.dispatch({ ...request, atMs: madeAt(request) }));
    case 'release':
      if (outsider) return request.all ? stopDriving(controller, by) : '';
      controller.dispatch(request);
      if (request.stop && isForced(request.stop)) controller.log('warn', stopText(request.stop));
      return '';
    case 'revoke':
      if (outsider) return '';
      if (request.why !== 'unfocused' || !controller.programs.settings.keep_going_unfocused)
        return check(controller.dispatch(request, by));
      if (controller.allowed !== undefined)
        controller.log('warn', 'The terminal lost focus: the program goes on, and Space goes elsewhere');
      return '';
    case 'disarm': {
      // Every client sends this as it leaves. From an observer, only the disarm key counts.
      if (outsider && request.why !== 'operator') return '';
      const own: Cause = request.why ? { type: request.why, by } : { type: 'told', text: request.cause };
      const cause: Cause = outsider ? { type: 'told', text: 'disarm key pressed', by } : own;
      controller.dispatch({ type: 'disarm', cause });
      return delivered(controller);
    }
    case 'select':
      needControl();
      if (!controller.session(request.device).adapter.vehicle) throw new Error('that is not a vehicle');
      return check(controller.dispatch(request));
    case 'allow': {
      needControl();
      const name = controller.programs.get(request.program);
      if (name === undefined) throw new Error('that program is no longer attached');
      check(controller.dispatch({ ...request, atMs: madeAt(request) }, by));
      controller.log('info', `Handed over to ${name} by ${by}`);
      return '';
    }
    case 'scan': {
      const source = `${sender.name} (client ${sender.client})`;
      controller.obstacles.take(
        controller.session(request.device),
        unpack(request.scan),
        request.atMs,
        source,
      );
      return '';
    }
    case 'override':
      needControl();
      return override(controller, request, by);
    case 'limit':
      needControl();
      return check(controller.dispatch(request));
    case 'arm':
      needControl();
      return controller.arm(madeAt(request), by);
    case 'clear': {
      needControl();
      const refusal = controller.dispatch({
        type: 'clear',
        atMs: madeAt(request),
        by,
        serial: request.estopSerial,
      });
      if (refusal === 'latched') throw new Error(NEW_CAUSE_TEXT);
      return check(refusal);
    }
  }
}
