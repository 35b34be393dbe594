/** `roverdeck/suspension`: version 1 of the rover's suspension API. One rover per process. */
import { messageOf } from '../../base/errors.js';
import { wholeInRange } from '../../base/range.js';
import { until } from '../../base/time.js';
import { parseAddress } from '../../transport/address.js';
import { dialerFor } from '../../transport/dial.js';
import { Link } from '../../transport/link.js';
import { BAUD_RANGE } from '../../transport/serial.js';
import { guardExit } from '../exit-guard.js';
import { onlyKnown, trueOrFalse } from '../options.js';
import { decodeSpeed, encodeSpeed } from './protocol.js';
import { Wheels } from './wheels.js';

export const VERSION = 1;

const Code = { OK: 0, INIT: 1, SET_LEFT: 2, SET_RIGHT: 3, QUIT: 4 } as const;
type Code = (typeof Code)[keyof typeof Code];
export { Code as Error };

/** A sign-magnitude byte: bit 7 is the direction (set for backwards), the rest the speed. */
export type MVec = number;
export const MVec = {
  /** From a speed of -127 to 127. */
  fromSpeed: (speed: number): MVec => encodeSpeed(speed),
  /** Both 0x00 and 0x80 give 0. */
  toSpeed: (vec: MVec): number => decodeSpeed(vec),
};

export interface InitOptions {
  /** A serial path or tcp://HOST:PORT. Default: the ROVERDECK_SUSPENSION environment variable. */
  port?: string;
  /** Default 115200. */
  baudRate?: number;
  /** How long to wait for a board that resets when its port opens. Default 0. */
  settleMs?: number;
  /** Also stop when the program ends by a signal, an uncaught error or `process.exit`. Default false. */
  stopOnExit?: boolean;
}

let rover: { link: Link; wheels: Wheels; unguard: (() => void) | undefined } | undefined;
let changing = false;

/** The API returns only a code, so the cause goes out as a process warning. */
function fail(code: Code, cause: string): Code {
  process.emitWarning(cause, 'SuspensionWarning');
  return code;
}

/** Opens the port and stops the wheels. */
export async function init(options: InitOptions = {}): Promise<Code> {
  if (rover || changing) return fail(Code.INIT, 'init was called twice; call quit first');
  const {
    port = process.env['ROVERDECK_SUSPENSION'],
    baudRate = 115200,
    settleMs = 0,
    stopOnExit = false,
  } = options;
  if (!port) return fail(Code.INIT, 'no port; pass { port } or set ROVERDECK_SUSPENSION');
  changing = true;
  let link: Link | undefined;
  try {
    onlyKnown(options, ['port', 'baudRate', 'settleMs', 'stopOnExit']);
    trueOrFalse('stopOnExit', stopOnExit);
    wholeInRange('baudRate', baudRate, ...BAUD_RANGE);
    wholeInRange('settleMs', settleMs, 0, 10_000);
    link = new Link(dialerFor(parseAddress(port), { baudRate }));
    let settled = false;
    const wheels = new Wheels(link, settleMs, () => (settled = true));
    const failure = await link.open();
    if (failure) throw new Error(failure);
    if (!(await until(settleMs + 2000, () => settled))) {
      wheels.dispose();
      throw new Error(`${port} closed while the board was restarting; check the cable`);
    }
    const unguard = stopOnExit ? guardExit({ close: quit, stopNow: () => wheels.set(0, 0) }) : undefined;
    rover = { link, wheels, unguard };
    return Code.OK;
  } catch (error) {
    await link?.close();
    return fail(Code.INIT, messageOf(error));
  } finally {
    changing = false;
  }
}

/** Stops the wheels, lets the stop leave, and closes the port. */
export async function quit(): Promise<Code> {
  if (!rover) return fail(Code.QUIT, 'quit was called before init');
  const { link, wheels, unguard } = rover;
  rover = undefined;
  changing = true;
  const stopped = wheels.set(0, 0);
  wheels.dispose();
  await link.close();
  unguard?.();
  changing = false;
  return stopped ? Code.OK : fail(Code.QUIT, 'the stop could not be sent; the board halts within 5 s');
}

function setSide(side: 'left' | 'right', vec: MVec, code: Code): Code {
  if (!rover) return fail(code, 'call init first');
  const { wheels } = rover;
  const speeds = { left: wheels.left, right: wheels.right };
  try {
    speeds[side] = decodeSpeed(vec);
  } catch (error) {
    return fail(code, messageOf(error));
  }
  if (wheels.set(speeds.left, speeds.right)) return Code.OK;
  wheels.set(0, 0);
  return fail(code, 'the port is closed or full; both sides are now set to zero');
}

/** Sets the left side, which keeps that speed until the next call, `quit`, or the loss of the port. */
export function setLeft(vec: MVec): Code {
  return setSide('left', vec, Code.SET_LEFT);
}

/** As `setLeft`, for the right side. */
export function setRight(vec: MVec): Code {
  return setSide('right', vec, Code.SET_RIGHT);
}
