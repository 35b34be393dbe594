/** The page's SVG: a vehicle's track, and charts against time. */
import type { Point } from '../../devices/track.js';
import { type Charts, COLUMNS, type Plot, type Report } from '../types.js';
import { type Content, type Markup, markup } from './markup.js';
import { fixed, moment } from './units.js';

const TRACK_SIZE = 340;
const PLOT_HEIGHT = 90;
const LANE_HEIGHT = 15;
const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600];

const short = (value: number): number => Number(value.toFixed(1));
const percent = (share: number): string => `${fixed(share * 100, 2)}%`;

/** The first of 1, 2, 5, 10, 20… times a power of ten that is at least `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step - 1e-9);
  const count = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(count, 50) }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** Seen from above, with both directions to one scale. Ahead at the start is up. */
export function trackDrawing(track: readonly Point[], toScale: boolean): Markup {
  const [xs, ys] = [track.map(({ xM }) => xM), track.map(({ yM }) => yM)];
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const middle = (values: number[]): number => Math.min(...values) + extent(values) / 2;
  const spanM = Math.max(extent(xs), extent(ys), 0.2) * 1.35;
  const [aheadM, leftM, stepM] = [middle(xs), middle(ys), roundStep(spanM / 10)];
  const across = (yM: number): number => short(TRACK_SIZE * (0.5 - (yM - leftM) / spanM));
  const down = (xM: number): number => short(TRACK_SIZE * (0.5 - (xM - aheadM) / spanM));
  const lines = (centre: number): number[] => multiples(stepM, centre - spanM / 2, centre + spanM / 2);
  const grid = [
    ...lines(leftM).map((yM) => `M${across(yM)} 0V${TRACK_SIZE}`),
    ...lines(aheadM).map((xM) => `M0 ${down(xM)}H${TRACK_SIZE}`),
  ];
  const points = track.map(({ xM, yM }) => [across(yM), down(xM)] as const);
  const [[startX, startY], [endX, endY]] = [points[0]!, points.at(-1)!];
  // Each label is on the side away from the other, since a lap ends where it began.
  const [startDy, endDy] = startY >= endY ? [20, -11] : [-11, 20];
  const barWidth = short((TRACK_SIZE * stepM) / spanM);
  return markup`<figure class="track"><svg viewBox="0 0 ${TRACK_SIZE} ${TRACK_SIZE}" role="img" aria-label="The track">
<path class="grid" d="M0 0H${TRACK_SIZE}V${TRACK_SIZE}H0Z${toScale && grid}"/>
<path class="trace" d="M${points.map(([x, y]) => `${x} ${y} `)}"/>
<circle class="start" cx="${startX}" cy="${startY}" r="6"/><rect class="end" x="${short(endX - 4)}" y="${short(endY - 4)}" width="8" height="8"/>
<text x="${startX}" y="${startY}" dy="${startDy}" text-anchor="middle">start</text>
<text x="${endX}" y="${endY}" dy="${endDy}" text-anchor="middle">end</text>
${toScale && markup`<path class="bar" d="M10 ${TRACK_SIZE - 14}v5h${barWidth}v-5"/>`}
<text x="${toScale ? barWidth + 16 : 10}" y="${TRACK_SIZE - 8}">${toScale ? `${Number(stepM.toPrecision(1))} m` : 'no scale'}</text>
</svg><figcaption>The track from above; it set off facing up. It is an estimate from speeds, and drifts.</figcaption></figure>`;
}

/** Where several fall together, one line of each kind stands for them, and the gravest gives its letter. */
function eventLines({ stops, markers, lengthS }: Report): Content {
  const kinds = [
    { kind: 'estop', letter: 'E', events: stops.filter(({ kind }) => kind === 'estop') },
    { kind: 'forced', letter: 'S', events: stops.filter(({ kind }) => kind === 'forced') },
    { kind: 'marker', letter: 'M', events: markers },
  ];
  const lettered: number[] = [];
  return kinds.map(({ kind, letter, events }) => {
    const columns = new Set(events.map(({ atS }) => Math.round(Math.min(1, atS / (lengthS || 1)) * COLUMNS)));
    return [...columns].map((column) => {
      const x = percent(column / COLUMNS);
      const hasRoom = lettered.every((other) => Math.abs(other - column) > COLUMNS / 50);
      if (hasRoom) lettered.push(column);
      const label = hasRoom && markup`<text x="${x}" y="-5" text-anchor="middle">${letter}</text>`;
      return markup`<g class="${kind}"><line x1="${x}" x2="${x}" y1="-2" y2="100%"/>${label}</g>`;
    });
  });
}

/** Text is placed in percent of the width, and only `drawn` is stretched, so letters keep their size on any screen. */
function timeChart(report: Report, caption: Content, height: number, scale: Content, drawn: Content): Markup {
  const lengthS = report.lengthS || 1;
  const stepS = TIME_STEPS_S.find((step) => step * 6 >= lengthS) ?? 3600 * roundStep(lengthS / 6 / 3600);
  const ticks = multiples(stepS, 0, lengthS).map((atS) => {
    const x = percent(atS / lengthS);
    return markup`<line class="grid" x1="${x}" x2="${x}" y2="${height + 4}"/><text x="${x}" y="${height + 16}" text-anchor="middle">${moment(atS)}</text>`;
  });
  return markup`<figure><figcaption>${caption}</figcaption><div class="chart"><svg width="100%" height="${height}">${scale}${ticks}
<svg viewBox="0 0 ${COLUMNS} ${height}" preserveAspectRatio="none">${drawn}</svg>${eventLines(report)}</svg></div></figure>\n`;
}

/** Passes through the least and the greatest value of each column, so that no peak is lost. It breaks at a gap. */
function trace(columns: Plot['lines'][number]['columns'], down: (value: number) => number): string[] {
  let last: number | undefined;
  return columns.map((column, index) => {
    if (!column) {
      last = undefined;
      return '';
    }
    const [low, high] = [down(column[0]), down(column[1])];
    const [near, far] =
      last !== undefined && Math.abs(last - high) < Math.abs(last - low) ? [high, low] : [low, high];
    const start = last === undefined ? `M${index} ${near}` : near === last ? '' : `V${near}`;
    last = far;
    return `${start}${far === near ? '' : `V${far}`}H${index + 1}`;
  });
}

/** Nothing is drawn of a value that was never known, or always zero. */
export function plotDrawing({ title, unit, lines }: Plot, report: Report): Content {
  const values = lines.flatMap(({ columns }) => columns.flatMap((column) => column ?? []));
  if (values.every((value) => value === 0)) return false;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  // A steady value gets room around it, or noise would fill the plot.
  const step = roundStep(Math.max(most - least, Math.abs(most) / 50, 0.02) / 4);
  const bottom = Math.floor(least / step + 1e-9) * step;
  const top = Math.max(Math.ceil(most / step - 1e-9) * step, bottom + step);
  const down = (value: number): number => short((PLOT_HEIGHT * (top - value)) / (top - bottom));
  const scale = multiples(step, bottom, top).map(
    (value) =>
      markup`<line class="grid" x2="100%" y1="${down(value)}" y2="${down(value)}"/><text x="-6" y="${down(value)}" dy="4" text-anchor="end">${value}</text>`,
  );
  const styleOf = (index: number): string => (index < lines.length - 1 ? 'trace behind' : 'trace');
  const key = lines.map(
    ({ name }, index) =>
      name !== title &&
      markup`<span><svg width="22" height="8"><path class="${styleOf(index)}" d="M0 4H18"/></svg> ${name}</span>`,
  );
  const traces = lines.map(
    ({ columns }, index) => markup`<path class="${styleOf(index)}" d="${trace(columns, down)}"/>`,
  );
  return timeChart(report, [`${title} (${unit})`, key], PLOT_HEIGHT, scale, traces);
}

/** A lane for each part, filled while it worked. */
export function stripsDrawing(strips: Charts['strips'], report: Report): Markup {
  const lanes = strips.map(({ name }, lane) => {
    const y = lane * LANE_HEIGHT + 2;
    return markup`<rect class="lane" width="100%" y="${y}" height="${LANE_HEIGHT - 4}"/><text x="-6" y="${y + 9}" text-anchor="end">${name}</text>`;
  });
  const spells = strips.map(({ columns }, lane) =>
    columns.map((works, from) => {
      if (!works || columns[from - 1]) return false;
      const end = columns.indexOf(false, from);
      const width = (end < 0 ? columns.length : end) - from;
      return markup`<rect class="spell" x="${from}" y="${lane * LANE_HEIGHT + 2}" width="${width}" height="${LANE_HEIGHT - 4}"/>`;
    }),
  );
  return timeChart(report, 'when each part worked', strips.length * LANE_HEIGHT, lanes, spells);
}
