/** Simulated machines with wiring mistakes, and an operator who says what they do. Needs the fake clock. */
import { parse } from 'smol-toml';
import { vi } from 'vitest';
import { wantedRig } from '../../../src/config/devices.js';
import { resolveSettings } from '../../../src/config/load.js';
import { planFor } from '../../../src/console/check/subject.js';
import { answered, NOT_BEGUN, paceOf, stepAt } from '../../../src/console/check/progress.js';
import { printedReport, reportOf } from '../../../src/console/check/report.js';
import { DeviceSession } from '../../../src/devices/device-session.js';
import { deviceOf } from '../../../src/devices/index.js';
import { cable, pass } from '../../support/in-memory.js';

/** Every way to give each name one of its values. */
export function combinations(choices) {
  return Object.entries(choices).reduce(
    (all, [name, values]) => all.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );
}

export const EITHER = [false, true];
export const signOf = (reversed) => (reversed ? -1 : 1);

/** The device that a config's table describes, on its simulator. Its link is not open yet. */
export async function deviceFrom(id, table, faults = []) {
  const tables = table.kind ? { devices: { [id]: table } } : { [id]: table };
  const [entry] = wantedRig(resolveSettings(structuredClone(tables), 'config.toml', {}));
  const device = deviceOf(entry);
  const sim = await device.simulator({}, entry.settings);
  for (const fault of faults) sim.faults.add(fault);
  setInterval(() => sim.tick(16), 16);
  return { entry, sim, session: new DeviceSession(device, entry, cable(sim).dial) };
}

/** What an operator says of two sides, each given as a signed speed. */
export function sidesSeen({ left, right }) {
  if (left && right) return 'other';
  if (!left && !right) return 'nothing';
  return `${left ? 'left' : 'right'} ${left + right > 0 ? 'forwards' : 'backwards'}`;
}

export const waySeen = (speed) => (speed > 0 ? 'ok' : speed < 0 ? 'reversed' : 'nothing');

/** A live device, in place of any other. `under` runs a motion, and gives what `look` sees meanwhile. */
export async function onTheBench(id, table, faults) {
  vi.clearAllTimers();
  const { entry, sim, session } = await deviceFrom(id, table, faults);
  await session.link.open();
  await pass(['ros', 'multivator'].includes(entry.kind) ? 400 : 60);
  sim.machine?.setMode('Diagnostics');
  async function under(motion, look) {
    session.move('command' in motion ? { command: session.parse(motion.command) } : motion, 0.5);
    await pass(15);
    const seen = look(sim);
    session.halt();
    await pass(15);
    return seen;
  }
  return { entry, sim, session, under };
}

/**
 * Goes through a whole check. `see(sim, step)` gives each answer while the part moves. Measurements are skipped.
 * `mended` is the table with the printed lines set in it.
 */
export async function checked(id, given, see, faults = []) {
  const table = { address: 'sim', ...given };
  const { entry, sim, session, under } = await onTheBench(id, table, faults);
  const subject = () => ({ ...entry, telemetry: session.adapter.telemetry() });
  let progress = NOT_BEGUN;
  for (let step; (step = stepAt(planFor(subject()), progress));) {
    const answer = step.choices
      ? await under(step.motion(paceOf(progress, 50)), () => see(sim, step))
      : 'skipped';
    if (step.choices && !step.choices.some((choice) => choice.answer === answer))
      throw new Error(`${step.id} offers no "${answer}"`);
    progress = answered(progress, step, answer);
  }
  const printed = parse(printedReport(subject(), progress.answers).join('\n'));
  const mended = { ...table, ...(table.kind ? printed.devices?.[id] : printed[id]) };
  const report = reportOf(subject(), progress.answers);
  const faultsFound = report.findings.filter(({ verdict }) => verdict === 'failed').map(({ text }) => text);
  return { ...report, faults: faultsFound, mended, answers: progress.answers };
}
