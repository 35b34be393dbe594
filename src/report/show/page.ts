/** A report as one HTML page that needs nothing else: no script, no other file and no network. */
import { createHash } from 'node:crypto';
import { VERSION } from '../../base/version.js';
import type { Charts, DeviceReport, Findings, Report } from '../types.js';
import { compare } from './comparison.js';
import { plotDrawing, stripsDrawing, trackDrawing } from './drawings.js';
import { alarmSpan, causeOf, deliveryAt, deliveryOf, driverName, stopKind } from './events.js';
import {
  deviceFigures,
  estimateKey,
  type Figure,
  isSimulated,
  partTimes,
  pollCheck,
  problemsOf,
  runFigures,
  startOf,
  titleOf,
} from './figures.js';
import { type Content, type Markup, markup } from './markup.js';
import { STYLE } from './style.js';
import { duration, moment, timeOfDay, zone } from './units.js';

/** Every page begins so, which is how an earlier one is known. It must never change. */
export const PAGE_START = markup`<!doctype html>\n<!-- roverdeck report -->\n`;

/** As many runs as fit across a sheet of paper. */
const RUNS_PER_TABLE = 4;

const BADGE = markup` <span class="badge">SIMULATED</span>`;

const flagged = (text: Content, wrong = false): Content =>
  wrong ? markup`<span class="wrong">${text}</span>` : text;
const remarks = (texts: readonly string[]): Content =>
  texts.map((text) => markup`<p class="soft">${text}</p>\n`);
const shortCell = (content: Content): Markup => markup`<td class="short">${content}</td>`;
const wordsCell = (content: Content): Markup => markup`<td class="words">${content}</td>`;

function figureList(style: string, figures: readonly Figure[]): Markup {
  const items = figures.map(
    ({ label, value, wrong }) =>
      value !== undefined && markup`<div><dt>${label}</dt><dd>${flagged(value, wrong)}</dd></div>\n`,
  );
  return markup`<dl class="${style}">\n${items}</dl>\n`;
}

function table(style: string, headings: readonly string[], rows: readonly Content[]): Markup {
  return markup`<table class="${style}"><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>\n${rows.map((cells) => markup`<tr>${cells}</tr>\n`)}</tbody></table>\n`;
}

function eventSections({ start, drivers, stops, alarms, markers, omitted }: Report): Content {
  const list = (title: string, headings: string[], rows: Content[], more: number): Content => [
    markup`<h2>${title}</h2>\n`,
    rows.length > 0
      ? table(headings[0] === 'At' ? 'events' : 'drivers', headings, rows)
      : markup`<p>None.</p>\n`,
    more > 0 && markup`<p>And ${more} more, which only the recording holds.</p>\n`,
  ];
  const when = (atS: number): Markup =>
    shortCell(markup`${moment(atS)} <span class="soft">${timeOfDay(start, atS)}</span>`);
  const driverRows = drivers.map((driver) => [
    wordsCell(driverName(driver)),
    shortCell(duration(driver.drivingS)),
    shortCell(duration(driver.armedS)),
  ]);
  const stopRows = stops.map((stop) => [
    when(stop.atS),
    shortCell(markup`<b>${stopKind(stop)}</b>`),
    wordsCell(causeOf(stop)),
    wordsCell(stop.by ?? false),
    wordsCell(
      stop.deliveries.length === 0
        ? deliveryOf(stop)
        : stop.deliveries.map(
            (each) => markup`<div>${flagged(deliveryAt(stop, each), each.outcome === 'undelivered')}</div>`,
          ),
    ),
  ]);
  const alarmRows = alarms.map((alarm) => [
    when(alarm.atS),
    wordsCell(`${alarm.device}: ${alarm.text}`),
    shortCell(alarmSpan(alarm)),
  ]);
  const markerRows = markers.map(({ atS, by }) => [when(atS), markup`<td>${by}</td>`]);
  return [
    list('Drivers', ['Who', 'Drove', 'In charge while armed'], driverRows, 0),
    list('Stops', ['At', 'Kind', 'Cause', 'By', 'Delivery'], stopRows, omitted.stops),
    list('Alarms', ['At', 'Alarm', 'Stood'], alarmRows, omitted.alarms),
    list('Markers', ['At', 'By'], markerRows, omitted.markers),
  ];
}

function partTable(device: DeviceReport): Content {
  const rows = (device.parts ?? []).map((part) => {
    const { worked, polled } = partTimes(part);
    const cells = [worked, part.spells, flagged(part.agrees ? polled : `${polled} disagrees`, !part.agrees)];
    return [shortCell(part.name), cells.map(shortCell)];
  });
  const { text, wrong } = pollCheck(device);
  return (
    rows.length > 0 &&
    markup`<div>${table('parts', ['Part', 'Worked', 'Spells', 'Polled'], rows)}<p class="soft">${flagged(text, wrong)}</p></div>`
  );
}

function deviceSection(device: DeviceReport, charts: Charts | undefined, report: Report): Content {
  const { id, kind, simulated, notes, toScale = true } = device;
  const { track = [], plots = [], strips = [] } = charts ?? {};
  return [
    markup`<h2>${id}${kind !== id && markup` <small>${kind}</small>`}${simulated && BADGE}</h2>\n`,
    markup`<div class="pair"><div>${figureList('figures', deviceFigures(device))}${remarks(notes)}</div>
${track.length > 0 && trackDrawing(track, toScale)}${partTable(device)}</div>\n`,
    strips.some(({ columns }) => columns.includes(true)) && stripsDrawing(strips, report),
    plots.map((plot) => plotDrawing(plot, report)),
  ];
}

/** `number` is its place among several runs. */
function runArticle({ report, charts }: Findings, number: number | undefined): Markup {
  const { devices, stops, markers, start, file } = report;
  const chartsOf = ({ id }: DeviceReport): Charts | undefined => charts.find(({ device }) => device === id);
  const eventKey =
    'In the charts, E is an e-stop, S a forced stop and M a marker. Times count from the start.';
  return markup`<article id="run-${number ?? 1}">
<h1>${number !== undefined && `Run ${number} · `}${titleOf(report)}${isSimulated(report) && BADGE}</h1>
<p>${startOf(report)} ${zone(start)}</p>
${remarks([file])}${problemsOf(report).map((problem) => markup`<p class="problem">${problem}</p>\n`)}
${figureList(
  'totals',
  runFigures(report).filter(({ quiet }) => !quiet),
)}
${remarks([...estimateKey([report], true), ...(stops.length + markers.length > 0 ? [eventKey] : [])])}
${devices.map((device) => deviceSection(device, chartsOf(device), report))}
${eventSections(report)}</article>\n`;
}

function comparisonArticle(reports: readonly Report[]): Markup {
  const sections = compare(reports);
  const tables = Array.from({ length: Math.ceil(reports.length / RUNS_PER_TABLE) }, (_, index) => {
    const runs = [...reports.keys()].slice(index * RUNS_PER_TABLE, (index + 1) * RUNS_PER_TABLE);
    const headings = runs.map((run) => markup`<th><a href="#run-${run + 1}">Run ${run + 1}</a></th>`);
    const body = sections.map(({ title, rows }) => [
      title !== '' && markup`<tr class="device"><th colspan="${runs.length + 1}">${title}</th></tr>\n`,
      rows.map(({ label, cells }) => {
        const shown = runs.map((run) => markup`<td>${flagged(cells[run]!.text, cells[run]!.wrong)}</td>`);
        return markup`<tr><th>${label}</th>${shown}</tr>\n`;
      }),
    ]);
    return markup`<div class="scroll"><table class="comparison"><thead><tr><td></td>${headings}</tr></thead>
<tbody>\n${body}</tbody></table></div>\n`;
  });
  return markup`<article><h1>${reports.length} runs side by side</h1>\n${tables}${remarks(estimateKey(reports))}</article>\n`;
}

export function pageOf(runs: readonly Findings[]): string {
  const reports = runs.map(({ report }) => report);
  const several = runs.length > 1;
  const styleHash = createHash('sha256').update(STYLE.toString()).digest('base64');
  return markup`${PAGE_START}<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${styleHash}'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${several ? `${runs.length} runs` : `${titleOf(reports[0]!)}, ${startOf(reports[0]!)}`} · roverdeck report</title>
<style>${STYLE}</style>
</head>
<body>
${several && comparisonArticle(reports)}${runs.map((run, index) => runArticle(run, several ? index + 1 : undefined))}
<footer>Made by roverdeck ${VERSION}.</footer>
</body>
</html>
`.toString();
}
