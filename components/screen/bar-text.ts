/** What the state bar says: the state, who is driving what, all that is on, the battery and the link. */
import { printable } from '../../src/base/text.js';
import type { Snapshot } from '../../src/client/protocol/snapshot.js';
import { withoutSensors } from '../../src/console/view/takers.js';
import type { View } from '../../src/console/view/view.js';
import { isMoving, type Travel } from '../../src/devices/travel.js';
import { wrap } from '../kit/format.js';
import type { Span } from '../kit/tones.js';
import { identify } from '../panels/index.js';
import { perView } from './per-view.js';

const STATES = {
  disarmed: { text: 'DISARMED', tone: 'resting' },
  armed: { text: 'ARMED', tone: 'moving' },
  estop: { text: 'E-STOP', tone: 'danger' },
} as const;

type BarTone = 'resting' | 'moving' | 'warning' | 'danger' | 'recorded';

export interface BarPart extends Span {
  /** Where the bar is too narrow, the lowest rank goes first. */
  readonly rank: number;
}

export interface BarRow {
  readonly left: readonly BarPart[];
  readonly right: readonly BarPart[];
}

const brief = (name: string): string => printable(name, 24);

/** Left and right are the way that the vehicle steers, so that reversing on the left key says left. */
function wayOf({ mps, radps, sidewaysMps = 0, toScale }: Travel): string {
  if (Math.abs(sidewaysMps) > Math.max(Math.abs(mps), 0.005))
    return `${sidewaysMps > 0 ? '◀' : '▶'} ${Math.hypot(mps, sidewaysMps).toFixed(2)} m/s sideways`;
  if (Math.abs(mps) < 0.01) return radps > 0 ? '◀ spin left' : '▶ spin right';
  const side = Math.abs(radps) < 0.02 ? '' : radps * mps > 0 ? ' left' : ' right';
  const pace = toScale ? `${Math.abs(mps).toFixed(2)} m/s` : mps > 0 ? 'fwd' : 'back';
  return `${mps > 0 ? '▲' : '▼'} ${pace}${side}`;
}

/** The vehicle that the bar speaks of: the one that a program is driving, or else the operator's choice. */
function vehicleOf(snapshot: Snapshot): string | null {
  const { programs = [], driven } = snapshot;
  const device = programs.find(({ allowed }) => allowed)?.device;
  return device && identify(snapshot, device).vehicle ? device : driven;
}

function vehicleText({ snapshot, history, driver, outage }: View): string {
  const device = snapshot.devices.find(({ id }) => id === vehicleOf(snapshot));
  if (!device || outage) return '';
  const travel = history[device.id]?.travel;
  const vehicle = `${identify(snapshot, device.id).title}${isMoving(travel) ? ` ${wayOf(travel)}` : ''}`;
  if (device.link !== 'live') return `${vehicle} ${device.link}`;
  if (snapshot.mode !== 'armed' || device.stop?.delivery === 'undelivered') return vehicle;
  const driving = device.driving ?? isMoving(travel);
  const program = snapshot.programs?.find(({ allowed }) => allowed);
  if (program) return `${brief(program.name)} ${driving ? 'is driving' : 'may drive'} ${vehicle}`;
  if (driver.type === 'other') return `${brief(driver.name)} ${driving ? 'is driving' : 'has'} ${vehicle}`;
  if (driver.type === 'paused') return `you have ${vehicle}, keys paused`;
  return driver.type === 'nobody' ? vehicle : `${driving ? 'driving' : 'you have'} ${vehicle}`;
}

/** The programs that `vehicleText` does not name. */
function programText({ snapshot }: View): string {
  const unnamed = snapshot.programs?.filter(({ allowed }) => !allowed || vehicleOf(snapshot) === null) ?? [];
  const first = unnamed.find(({ allowed }) => allowed) ?? withoutSensors(unnamed)[0] ?? unnamed[0];
  if (!first) return '';
  return `${brief(first.name)}${unnamed.length > 1 ? ` +${unnamed.length - 1}` : ''} ${first.allowed ? 'is in command' : 'attached'}`;
}

function activity({ snapshot, history }: View): string[] {
  return snapshot.devices.flatMap(({ id, link, telemetry }) => {
    const travel = history[id]?.travel;
    const { panel } = identify(snapshot, id);
    // There may be several of a kind, so a device that was given a name says it.
    const parts = (panel.active?.(telemetry) ?? []).map((part) =>
      id === panel.kind ? part : `${id} ${part}`,
    );
    return [
      ...(id !== vehicleOf(snapshot) && isMoving(travel)
        ? [`${identify(snapshot, id).title} ${wayOf(travel)}`]
        : []),
      // What was on when a device fell silent may well be on still.
      ...parts.map((part) => (link === 'live' ? part : `${part}?`)),
    ];
  });
}

/** Why any vehicle goes slower than it is asked to. An override shows for as long as it lasts. */
function limits({ snapshot, outage }: View): string[] {
  return snapshot.devices.flatMap(({ id, obstacles }) => {
    const text = obstacles?.overridden ? 'OVERRIDE: creeps, and stops for nothing' : obstacles?.limit?.text;
    return text && !outage ? `${identify(snapshot, id).title} ${text}` : [];
  });
}

function lowestBattery({ snapshot, outage }: View): string {
  const [lowest] = snapshot.devices
    .flatMap(({ id, link, telemetry }) => {
      const volts = link === 'live' && !outage ? identify(snapshot, id).panel.batteryV?.(telemetry) : null;
      return typeof volts === 'number' ? [{ id, volts }] : [];
    })
    .toSorted((a, b) => a.volts - b.volts);
  return lowest ? `${identify(snapshot, lowest.id).title} ${lowest.volts.toFixed(1)} V` : '';
}

const lengthOf = (parts: readonly BarPart[]): number =>
  parts.reduce((sum, { text }) => sum + text.length + 2, 0);

/** Takes out the parts that do not fit, and returns them. */
function shed(left: BarPart[], right: BarPart[], width: number): BarPart[] {
  const dropped: BarPart[] = [];
  for (const part of [...left.slice(1), ...right].sort((a, b) => a.rank - b.rank)) {
    if (lengthOf(left) + lengthOf(right) <= width) break;
    const side = left.includes(part) ? left : right;
    dropped.unshift(...side.splice(side.indexOf(part), 1));
  }
  return dropped;
}

function stateOf({ outage, snapshot }: View): { text: string; tone: BarTone } {
  return outage ? { text: outage.label, tone: 'danger' } : STATES[snapshot.mode];
}

/** Armed, any refusal counts: a program that has lost the hand-over goes on asking in vain. */
function isRefusing({ snapshot: { mode, programs = [] }, outage }: View): boolean {
  return !outage && programs.some(({ refused }) => refused && (mode === 'armed' || !refused.waiting));
}

/** The bar's background. It is green only while all is well, and never in a replay, where nothing can move. */
export function barTone(view: View): BarTone {
  if (view.timeline) return 'recorded';
  const { tone } = stateOf(view);
  return tone === 'moving' && isRefusing(view) ? 'warning' : tone;
}

export const barRows = perView((view): BarRow[] => {
  const { snapshot, outage, timeline, observing, columns } = view;
  const simulated = snapshot.devices.filter((device) => device.simulated).length;
  const { active, warning: trouble } = snapshot.recording;
  const on = activity(view);
  const present = (parts: BarPart[]): BarPart[] => parts.filter(({ text }) => text !== '');

  const head = present([
    { rank: 9, text: timeline ? 'REPLAY' : '' },
    { rank: 9, ...stateOf(view) },
    { rank: 6, text: observing ? 'observing' : '' },
    { rank: 8, text: vehicleText(view) },
  ]);
  const tail = present([
    { rank: 6, text: snapshot.robot ?? '' },
    { rank: timeline ? 6 : 0, text: snapshot.runName ? `run ${snapshot.runName}` : '' },
    {
      rank: 7,
      text: simulated === 0 ? '' : simulated === snapshot.devices.length ? 'SIMULATED' : 'PART SIMULATED',
    },
    { rank: 5, text: view.input },
    {
      rank: 1,
      text: timeline || outage ? '' : trouble ? 'REC!' : active ? 'REC' : '',
      tone: trouble ? 'warning' : undefined,
    },
  ]);
  const rest = present([
    ...shed(head, tail, columns),
    { rank: 3, text: programText(view) },
    { rank: 8, text: isRefusing(view) ? 'program REFUSED' : '', tone: 'warning' },
    { rank: 2, text: snapshot.driven && !outage ? `limit ${snapshot.limitPercent}%` : '' },
    { rank: 4, text: lowestBattery(view) },
  ]);
  const said = [
    ...limits(view),
    ...(on.length > 0 ? [`${outage ? 'WAS ON' : 'ON'} ${on.join(' · ')}`] : []),
    ...(view.offInS === null ? [] : [`all off in ${view.offInS} s`]),
  ];
  const listed = wrap(said.join(' · '), columns - 2);
  const lefts = listed.map((text): BarPart[] => [{ rank: 9, text, tone: 'warning' }]);
  // The battery and the link get a row of their own rather than give way to what is on.
  const needed = rest.filter(({ rank }) => rank >= 3);
  if (lefts.length === 0 || lengthOf(lefts.at(-1)!) + lengthOf(needed) > columns) lefts.push([]);
  const last = lefts.pop()!;
  const spilled = shed(last, rest, columns).filter(({ rank }) => rank >= 3);
  shed([], spilled, columns);
  return [
    { left: head, right: tail },
    ...lefts.map((left) => ({ left, right: [] })),
    { left: last, right: rest },
    ...(spilled.length > 0 ? [{ left: [], right: spilled }] : []),
  ];
});
