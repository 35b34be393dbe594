/** The cells of a robot's row, and the columns that they stand in. */
import { printable } from '../../src/base/text.js';
import type { Snapshot } from '../../src/client/protocol/snapshot.js';
import { kindOf } from '../../src/devices/index.js';
import { isMoving } from '../../src/devices/travel.js';
import type { Level, Row } from '../../src/fleet/view.js';
import { figure } from '../kit/format.js';
import type { Column } from '../kit/table.js';
import { span, type Span, type Tone } from '../kit/tones.js';
import { identify } from '../panels/index.js';

/** Columns give way until a note has this much room, which holds "NOT DELIVERED". */
const MIN_NOTE_WIDTH = 14;
const UNKNOWN = '–';

export const LEVEL_TONES: Readonly<Record<Level, Tone | undefined>> = {
  lost: 'danger',
  alarm: 'strong',
  warn: 'warning',
  fine: 'quiet',
};

const STATE_TONES: Readonly<Record<Row['state'], Tone | undefined>> = {
  CONNECTING: 'quiet',
  LOGIN: 'warning',
  UNREACHABLE: 'danger',
  FROZEN: 'danger',
  DISARMED: undefined,
  ARMED: 'moving',
  'E-STOP': 'danger',
};

function speedOf({ travel }: Row): string {
  if (!travel) return UNKNOWN;
  if (!isMoving(travel)) return '0';
  if (Math.abs(travel.mps) < 0.01) return 'turning';
  const pace = travel.toScale ? `${figure(Math.abs(travel.mps), 4, 2)} m/s` : travel.mps > 0 ? 'fwd' : 'back';
  return `${travel.mps > 0 ? '▲' : '▼'} ${pace}`;
}

function voltsOf(snapshot: Snapshot): number[] {
  const known = snapshot.devices.filter((device) => device.link === 'live' && kindOf(device));
  return known.flatMap(({ id, telemetry }) => {
    // The socket's schema leaves telemetry as it comes, and one robot's must not break the list.
    try {
      const volts = identify(snapshot, id).panel.batteryV?.(telemetry);
      return typeof volts === 'number' ? volts : [];
    } catch {
      return [];
    }
  });
}

function batteryOf({ snapshot }: Row): string {
  const volts = snapshot ? voltsOf(snapshot) : [];
  return volts.length > 0 ? `${figure(Math.min(...volts), 4, 1)} V` : UNKNOWN;
}

function tripOf({ snapshot }: Row): string {
  const trips = snapshot?.devices.flatMap(({ trip }) => (trip?.toScale ? trip.distanceM : [])) ?? [];
  if (trips.length === 0) return UNKNOWN;
  const metres = Math.max(...trips);
  return metres < 999.5 ? `${metres.toFixed(0)} m` : `${figure(metres / 1000, 3, metres < 9950 ? 1 : 0)} km`;
}

interface Field extends Column {
  readonly title: string;
  /** Where the screen is too narrow, the lowest rank goes first. One without a rank always stays. */
  readonly rank?: number;
  /** It changes all the time. */
  readonly figure?: boolean;
  readonly cell: (row: Row) => Span;
}

/** An old value is dim and ends in a question mark, so that it is marked without colour too. */
const value =
  (read: (row: Row) => string) =>
  (row: Row): Span => {
    const text = read(row) || UNKNOWN;
    return row.old || text === UNKNOWN ? span(text === UNKNOWN ? text : `${text}?`, 'quiet') : span(text);
  };

/** `selected` is a robot's number, or 0 for all. */
export function fieldsFor(robots: readonly Row[], selected: number, width: number): Field[] {
  const widest = (read: (row: Row) => string, least: number, most: number): number =>
    Math.min(most, Math.max(least, ...robots.map((row) => read(row).length)));
  const mixed = robots.some(({ simulated, snapshot }) => snapshot && !simulated);
  const nameOf = ({ label, simulated }: Row): string => (mixed && simulated ? `${label} SIMULATED` : label);
  const digits = String(robots.length).length;
  const anyOld = Number(robots.some(({ old, snapshot }) => old && snapshot));
  const whoWidth = widest(({ who }) => who, 7, width < 110 ? 10 : 24);
  const chosen = ({ number }: Row): boolean => selected === 0 || selected === number;
  const fields: Field[] = [
    {
      title: '',
      width: digits + 1,
      cell: (row) =>
        span(
          `${chosen(row) ? '›' : ' '}${String(row.number).padStart(digits)}`,
          chosen(row) ? 'inverse' : undefined,
        ),
    },
    {
      title: 'robot',
      width: widest(nameOf, 5, Math.max(8, Math.floor(width / 4))),
      align: 'left',
      cell: (row) =>
        span(nameOf(row), row.level === 'lost' ? 'danger' : row.number === selected ? 'strong' : undefined),
    },
    {
      title: 'state',
      width: widest(({ state }) => state, 8, 11),
      align: 'left',
      cell: ({ state }) => span(state, STATE_TONES[state]),
    },
    {
      title: 'who',
      width: whoWidth + anyOld,
      align: 'left',
      rank: 4,
      cell: value(({ who }) => who && printable(who, whoWidth)),
    },
    { title: 'speed', width: 10 + anyOld, rank: 5, figure: true, cell: value(speedOf) },
    { title: 'battery', width: 7, rank: 2, figure: true, cell: value(batteryOf) },
    { title: 'trip', width: 6 + anyOld, rank: 1, figure: true, cell: value(tripOf) },
    {
      title: 'link',
      width: 7 + 2 * anyOld,
      rank: 3,
      figure: true,
      cell: ({ link, old }) =>
        span(link || UNKNOWN, link === 'SILENT' || (old && link) ? 'warning' : 'quiet'),
    },
  ];
  const left = (): number => fields.reduce((room, field) => room - field.width - 1, width);
  for (let rank = 1; rank <= 5 && left() < MIN_NOTE_WIDTH; rank++)
    fields.splice(
      fields.findIndex((field) => field.rank === rank),
      1,
    );
  const note: Field = {
    title: '',
    width: Math.max(1, left()),
    align: 'left',
    cell: ({ note: text, level }) => span(text, LEVEL_TONES[level]),
  };
  return [...fields, note];
}
