/** A report as lines for a terminal: one run on one screen, or several side by side. */
import { Chalk, type ChalkInstance } from 'chalk';
import { printableValue } from '../../base/text.js';
import type { DeviceReport, Report } from '../types.js';
import { compare } from './comparison.js';
import {
  alarmSpan,
  causeAndActor,
  deliveryOf,
  driverName,
  isUndelivered,
  stopKind,
  stopTally,
} from './events.js';
import {
  estimateKey,
  type Figure,
  isIdle,
  isSimulated,
  linkFigures,
  motionFigures,
  partTimes,
  type Phrase,
  plantFigures,
  pollCheck,
  powerFigures,
  problemsOf,
  startOf,
  titleOf,
} from './figures.js';
import { beside, blocks, cut, flow, padEnd, padStart, widest, wrap } from './layout.js';
import { counted, duration, moment } from './units.js';

export interface Screen {
  readonly columns: number;
  readonly rows: number;
  readonly colour: boolean;
}

/** The lengths that lists are cut to, in turn, until the report fits the screen. */
const LIST_LENGTHS = [30, 20, 12, 8, 6, 4, 3, 2];
const NARROWEST = 40;
const LONGEST_HEADING = 16;
const LONGEST_NAME = 26;

/** The room beside the headings, and the colours. */
interface Pen {
  readonly width: number;
  readonly chalk: ChalkInstance;
}

const painted = ({ chalk }: Pen, { text, wrong }: Phrase): string => (wrong ? chalk.red(text) : text);
const flowed = (pen: Pen, phrases: readonly string[]): string[] =>
  flow(phrases, pen.width, pen.chalk.dim(' · '));

function figureLines(pen: Pen, figures: readonly Figure[]): string[] {
  const shown = figures.filter(({ value, quiet }) => value !== undefined && !quiet);
  return flowed(
    pen,
    shown.map(({ label, value, wrong }) =>
      wrong ? pen.chalk.red(`${label} ${value}`) : `${pen.chalk.dim(label)} ${value}`,
    ),
  );
}

/** A small table for each kind of part: "sprayer 0" to "sprayer 7" share one. */
function partLines(pen: Pen, device: DeviceReport): string[] {
  const { parts = [] } = device;
  if (parts.every(isIdle)) return parts.length > 0 ? ['no part was used'] : [];
  const kindOf = (name: string): string => name.replace(/ \S+$/, '');
  const tables = [...new Set(parts.map(({ name }) => kindOf(name)))].flatMap((kind) => {
    const alike = parts.filter(({ name }) => kindOf(name) === kind);
    const labels = [kind, 'worked', ...(alike.every(({ agrees }) => agrees) ? [] : ['polled'])];
    const columns = alike.map((part) => {
      const { worked, polled } = partTimes(part);
      const times = [worked, polled].map((text) => painted(pen, { text, wrong: !part.agrees }));
      return [pen.chalk.dim(part.name.slice(kind.length).trim()), ...times].slice(0, labels.length);
    });
    return blocks(
      labels.map((label) => pen.chalk.dim(label)),
      columns,
      pen.width,
      padStart,
    ).flat();
  });
  return [...tables, ...wrap(painted(pen, pollCheck(device)), pen.width)];
}

function deviceLines(pen: Pen, device: DeviceReport, report: Report): string[] {
  const simulated = device.simulated && !isSimulated(report);
  return [
    ...(simulated ? [pen.chalk.black.bgYellow('SIMULATED')] : []),
    ...figureLines(pen, motionFigures(device)),
    ...figureLines(pen, plantFigures(device)),
    ...partLines(pen, device),
    ...figureLines(pen, [...powerFigures(device), ...linkFigures(device)]),
    ...device.notes.flatMap((note) => wrap(pen.chalk.dim(note), pen.width)),
  ];
}

/** An event's text takes two lines at most, and `outcome` always shows. */
function eventLines(pen: Pen, events: readonly { atS: number; text: string; outcome: string }[]): string[] {
  const indent = widest(events.map(({ atS }) => moment(atS))) + 2;
  const width = pen.width - indent;
  return events.flatMap(({ atS, text, outcome }) => {
    const [first = '', ...rest] = wrap(text, width);
    const phrases = rest.length > 0 ? [cut(rest.join(' '), width), outcome] : [first, outcome];
    const lines = [...(rest.length > 0 ? [first] : []), ...flowed({ ...pen, width }, phrases)];
    return beside(padStart(moment(atS), indent - 2), indent, lines);
  });
}

function stopLines(pen: Pen, report: Report, listed: number): string[] {
  const { stops, omitted } = report;
  const events = stops.slice(0, listed).map((stop) => ({
    atS: stop.atS,
    text: `${stopKind(stop)}: ${causeAndActor(stop)}`,
    outcome: painted(pen, { text: deliveryOf(stop), wrong: isUndelivered(stop) }),
  }));
  const more = stops.length + omitted.stops - events.length;
  const missed = stops.slice(listed).filter(isUndelivered).length;
  const rest = [
    `and ${more} more${missed > 0 ? pen.chalk.red(`, ${missed} of them NOT DELIVERED`) : ''}`,
    `in all ${stopTally(report)}`,
  ];
  return [...eventLines(pen, events), ...(more > 0 ? flowed(pen, rest) : [])];
}

const andMore = (count: number): string[] => (count > 0 ? [`and ${count} more`] : []);

function runLines(report: Report, chalk: ChalkInstance, columns: number, listed: number): string[] {
  const { devices, drivers, stops, alarms, markers, omitted, operatorLinkStalls } = report;
  const indent = Math.min(LONGEST_HEADING, widest(['Markers', ...devices.map(({ id }) => id)])) + 2;
  const [whole, pen] = [
    { width: columns, chalk },
    { width: columns - indent, chalk },
  ];
  const under = (heading: string, lines: string[], none = 'none'): string[] =>
    beside(chalk.bold(cut(heading, indent - 2)), indent, lines.length > 0 ? lines : [none]);
  const more = {
    drivers: drivers.length - listed,
    stops: stops.length + omitted.stops - Math.min(listed, stops.length),
    alarms: alarms.length + omitted.alarms - Math.min(listed, alarms.length),
    markers: markers.length + omitted.markers - Math.min(listed, markers.length),
  };
  const footnotes = [
    ...estimateKey([report]),
    ...(Object.values(more).some((count) => count > 0)
      ? ['For the full lists, add --json or --html FILE.']
      : []),
  ];
  return [
    ...flowed(whole, [
      chalk.bold(cut(titleOf(report), columns)),
      startOf(report),
      duration(report.lengthS),
      ...(isSimulated(report) ? [chalk.black.bgYellow('SIMULATED')] : []),
    ]),
    ...problemsOf(report).flatMap((problem) => wrap(chalk.red(problem), columns)),
    '',
    ...under(
      'Drivers',
      flowed(pen, [
        ...drivers.slice(0, listed).map((driver) => {
          const name = driverName({ ...driver, name: cut(driver.name, LONGEST_NAME) });
          return `${name} drove ${duration(driver.drivingS)} of ${duration(driver.armedS)} armed`;
        }),
        ...andMore(more.drivers),
        ...(operatorLinkStalls > 0 ? [chalk.red(counted(operatorLinkStalls, 'operator link stall'))] : []),
      ]),
      'none: it was never armed',
    ),
    ...devices.flatMap((device) => under(device.id, deviceLines(pen, device, report))),
    '',
    ...under('Stops', stopLines(pen, report, listed), 'no e-stop or forced stop'),
    ...under('Alarms', [
      ...eventLines(
        pen,
        alarms.slice(0, listed).map((alarm) => ({
          atS: alarm.atS,
          text: `${alarm.device}: ${alarm.text}`,
          outcome: alarmSpan(alarm),
        })),
      ),
      ...andMore(more.alarms),
    ]),
    ...under(
      'Markers',
      flowed(pen, [
        ...markers.slice(0, listed).map(({ atS, by }) => `${moment(atS)} ${cut(by, LONGEST_NAME)}`),
        ...andMore(more.markers),
      ]),
    ),
    ...(footnotes.length > 0 ? wrap(chalk.dim(footnotes.join(' ')), columns) : []),
  ];
}

function comparisonLines(reports: readonly Report[], pen: Pen): string[] {
  const { chalk, width } = pen;
  const rows = compare(reports).flatMap(({ title, rows }, index) => [
    {
      label: chalk.bold(cut(title, LONGEST_NAME)),
      cells: reports.map((_, run) => (index === 0 ? chalk.bold(`Run ${run + 1}`) : '')),
    },
    ...rows.map(({ label, cells }) => ({
      label: chalk.dim(`${index === 0 ? '' : '  '}${label}`),
      cells: cells.map((cell) => painted(pen, { ...cell, text: cut(cell.text, LONGEST_NAME + 4) })),
    })),
  ]);
  const columns = reports.map((_, run) => rows.map(({ cells }) => cells[run]!));
  const indent = `Run ${reports.length}  `.length;
  const sources = reports.flatMap((report, run) => {
    const notes = report.devices.flatMap(({ id, notes }) => notes.map((note) => chalk.dim(`${id}: ${note}`)));
    const lines = [report.file, ...problemsOf(report).map((problem) => chalk.red(problem)), ...notes];
    return beside(
      padEnd(`Run ${run + 1}`, indent),
      indent,
      lines.flatMap((line) => wrap(line, width - indent)),
    );
  });
  const footnotes = [
    ...estimateKey(reports),
    "For each run's stops, alarms and markers, add --json or --html FILE.",
  ];
  return [
    ...blocks(
      rows.map(({ label }) => label),
      columns,
      width,
    ).flatMap((block) => [...block, '']),
    ...sources,
    ...wrap(chalk.dim(footnotes.join(' ')), width),
  ];
}

export function terminalReport(found: readonly Report[], screen: Screen): string[] {
  const reports = printableValue(found);
  const [chalk, columns] = [new Chalk({ level: screen.colour ? 1 : 0 }), Math.max(NARROWEST, screen.columns)];
  if (reports.length > 1) return comparisonLines(reports, { chalk, width: columns });
  let lines: string[] = [];
  for (const listed of LIST_LENGTHS) {
    lines = runLines(reports[0]!, chalk, columns, listed);
    // The shell's prompt needs a row too.
    if (lines.length < screen.rows) break;
  }
  return lines;
}
