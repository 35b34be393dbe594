/** The ROS messages that can drive a robot: how a velocity is written in each, and read from it. */
import { round } from '../../base/range.js';
import { at, numberAt } from './json.js';

export const MESSAGE_TYPES = [
  'geometry_msgs/Twist',
  'geometry_msgs/TwistStamped',
  'ackermann_msgs/AckermannDriveStamped',
] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];
export const [TWIST, TWIST_STAMPED, ACKERMANN] = MESSAGE_TYPES;

/** Left is positive. A Twist carries all but the steering, and an Ackermann message only that and the speed. */
export interface Velocity {
  readonly mps: number;
  readonly radps: number;
  readonly sidewaysMps: number;
  readonly steeringRad: number;
}
export const STILL: Velocity = { mps: 0, radps: 0, sidewaysMps: 0, steeringRad: 0 };
export const AXES = ['mps', 'radps', 'sidewaysMps', 'steeringRad'] as const;

export const isStill = (velocity: Velocity): boolean => AXES.every((axis) => velocity[axis] === 0);

/** Ackermann messages hold 32-bit numbers, so a value comes back slightly changed. */
export const isSame = (a: Velocity, b: Velocity): boolean =>
  AXES.every((axis) => round(a[axis] - b[axis], 5) === 0);

/** The part of a velocity that a message of that type carries. */
export function carried(type: MessageType, { mps, radps, sidewaysMps, steeringRad }: Velocity): Velocity {
  return type === ACKERMANN ? { ...STILL, mps, steeringRad } : { ...STILL, mps, radps, sidewaysMps };
}

/** Takes ROS 1's name for a type, or ROS 2's. */
export function messageTypeOf(name: unknown): MessageType | undefined {
  return MESSAGE_TYPES.find((type) => typeof name === 'string' && name.replace('/msg/', '/') === type);
}

export function shortName(type: MessageType): string {
  return type.split('/')[1]!;
}

export function writeVelocity(type: MessageType, frameId: string, velocity: Velocity): object {
  const { mps, radps, sidewaysMps, steeringRad } = velocity;
  const twist = { linear: { x: mps, y: sidewaysMps, z: 0 }, angular: { x: 0, y: 0, z: radps } };
  if (type === TWIST) return twist;
  // A driver takes a zero stamp as now. The bridge would fill a missing one from its wall clock, which under
  // simulated time is far ahead, so that the driver's timeout never fires. ROS 2 bridges read these names too.
  const header = { stamp: { secs: 0, nsecs: 0 }, frame_id: frameId };
  return type === ACKERMANN
    ? { header, drive: { speed: mps, steering_angle: steeringRad } }
    : { header, twist };
}

/** Tells the type by the message's fields. A value that is not a number is read as NaN, which is not still. */
export function readVelocity(msg: unknown): { type: MessageType; velocity: Velocity } | undefined {
  const number = (...path: string[]): number => numberAt(msg, ...path) ?? NaN;
  if (at(msg, 'drive', 'speed') !== undefined) {
    const [mps, steeringRad] = [number('drive', 'speed'), number('drive', 'steering_angle')];
    return { type: ACKERMANN, velocity: { ...STILL, mps, steeringRad } };
  }
  const stamped = at(msg, 'twist') !== undefined;
  const twist = stamped ? ['twist'] : [];
  if (at(msg, ...twist, 'linear') === undefined) return undefined;
  const [mps, sidewaysMps] = [number(...twist, 'linear', 'x'), number(...twist, 'linear', 'y')];
  const velocity = { ...STILL, mps, sidewaysMps, radps: number(...twist, 'angular', 'z') };
  return { type: stamped ? TWIST_STAMPED : TWIST, velocity };
}
