import type { Controller } from './controller.js';
import type { Request } from '../client/messages.js';

export interface Sender {
  readonly client: number;
  readonly name: string;
  /** A script may change settings without holding control, but not under somebody who is armed. */
  readonly script: boolean;
}

type Instruction = Exclude<Request, { type: 'hello' | 'wire' }>;

function check(refusal: string | undefined): string {
  if (refusal !== undefined) throw new Error(refusal);
  return '';
}

async function delivered(controller: Controller): Promise<string> {
  return check((await controller.settled()) ? undefined : 'a stop was NOT DELIVERED');
}

function notInControl({ holder }: Controller, { client }: Sender): string | undefined {
  if (holder?.client === client) return undefined;
  return holder ? `${holder.name} holds control` : 'take control first';
}

/** Gives control to `sender`, or to nobody. Either way it disarms first. */
export function handOver(controller: Controller, sender: Sender | null, cause: string): void {
  controller.dispatch({ type: 'disarm', cause });
  controller.holder = sender && { client: sender.client, name: sender.name };
  controller.log('info', cause);
  controller.publish();
}

/** Carries out one request for whoever may make it. Returns the reply, or throws the refusal. */
export function carryOut(
  controller: Controller,
  sender: Sender,
  request: Instruction,
): string | Promise<string> {
  const outsider = notInControl(controller, sender);
  switch (request.type) {
    case 'estop':
      controller.dispatch({
        type: 'estop',
        cause: outsider ? `${request.cause} by ${sender.name}` : request.cause,
      });
      return delivered(controller);
    case 'marker':
      controller.mark(sender.name);
      return '';
    case 'take':
      if (controller.holder && !request.force) return check(outsider);
      handOver(controller, sender, `${sender.name} took control`);
      return '';
    case 'command': {
      const { device, settings } = controller.slot(request.device);
      const { kind } = device.parse(request.command, settings);
      if (kind === 'estop')
        return carryOut(controller, sender, { type: 'estop', cause: `${request.command} command` });
      if (kind === 'motion' || (kind === 'setting' && (!sender.script || controller.armed))) check(outsider);
      return controller.execute(request.device, request.command, request.atMs, sender.name);
    }
    case 'alive':
    case 'release':
      return outsider ? '' : check(controller.dispatch(request));
    case 'disarm':
      if (outsider) return '';
      controller.dispatch(request);
      return delivered(controller);
    case 'select':
      check(
        outsider ?? (controller.slot(request.device).device.vehicle ? undefined : 'that is not a vehicle'),
      );
      return check(controller.dispatch(request));
    case 'intent': {
      check(outsider);
      const { device, settings } = controller.slot(request.device);
      if ('command' in request.motion && device.parse(request.motion.command, settings).kind !== 'held') {
        throw new Error('that command cannot be held');
      }
      return check(controller.dispatch({ ...request, press: `${sender.client}:${request.press}` }));
    }
    default:
      return check(outsider ?? controller.dispatch(request));
  }
}
