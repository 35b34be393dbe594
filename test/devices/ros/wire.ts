/** What the ROS tests share: reading what was sent without the code under test, and driving. */
import { ros } from '../../../src/devices/ros/index.js';
import { PoorLink } from '../../../src/simulation/poor-link.js';
import { pass, wired } from '../../support/in-memory.js';

function unmask(bytes) {
  const start = (bytes[1] & 0x7f) === 126 ? 4 : 2;
  return String(bytes.subarray(start + 4).map((byte, index) => byte ^ bytes[start + (index % 4)]));
}

export const texts = (wire) => wire.sent.filter(([first]) => first === 0x81).map(unmask);
export const messages = (wire) => texts(wire).map((text) => JSON.parse(text));
export const published = (wire, topic = '/cmd_vel') =>
  messages(wire)
    .filter((message) => message.op === 'publish' && message.topic === topic)
    .map(({ msg }) => msg);
export const speeds = (wire) => published(wire).flatMap(({ linear }) => linear?.x ?? []);

export async function driveFor(adapter, ms) {
  for (let spent = 0; spent < ms; spent += 20) {
    adapter.drive(1, 0, 1);
    await pass(20);
  }
}

/** A robot whose connection has settled. */
export async function robot(options = {}) {
  const rig = await wired('ros', options);
  await pass(700);
  return rig;
}

export async function distantRobot(roundTripMs) {
  const sim = await ros.simulator();
  const link = new PoorLink(sim, { commandLagMs: roundTripMs / 2, replyLagMs: roundTripMs / 2 });
  const rig = await wired('ros', { simulator: link });
  await pass(2000);
  return { ...rig, sim, conditions: link.conditions };
}
