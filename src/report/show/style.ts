/** The page's style sheet. Weight, dashes and letters tell things apart, so that colour is never needed. */
import { markup } from './markup.js';

export const STYLE = markup`
:root { --ink: #1b2430; --soft: #566170; --rule: #d5dae1; --line: #14508c; --wrong: #b3261e; color-scheme: light; }
* { box-sizing: border-box; }
body { max-width: 60rem; margin: 0 auto; padding: 2rem 1.25rem; background: #fff; color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2rem 0 .6rem; padding-bottom: .25rem; border-bottom: 2px solid var(--ink); font-size: 1.2rem; }
h1, h2, figcaption { break-after: avoid; }
h2 small { color: var(--soft); font-size: .85rem; font-weight: 400; }
p { margin: .4rem 0; }
a { color: var(--line); }
article + article { margin-top: 4rem; }
footer { margin-top: 2rem; padding-top: .5rem; border-top: 1px solid var(--rule); }
.soft, footer { color: var(--soft); font-size: .85rem; }
.wrong { color: var(--wrong); font-weight: 700; }
.problem { padding: .4rem .7rem; border-left: 4px solid var(--wrong); background: #fcf0ef; }
.badge { padding: .1rem .45rem; border: 1.5px solid; border-radius: 4px; color: #7a5200; font-size: .75rem;
  font-weight: 700; letter-spacing: .05em; vertical-align: middle; white-space: nowrap; }

dl { margin: 0; }
dt { color: var(--soft); }
dd { margin: 0; font-weight: 600; }
.totals { display: flex; flex-wrap: wrap; gap: .5rem; margin: 1.2rem 0; }
.totals div { flex: 1 0 auto; padding: .45rem .6rem; border: 1px solid var(--rule); border-radius: 6px; break-inside: avoid; }
.totals dt { font-size: .78rem; }
.totals dd { font-size: 1.15rem; }
.figures div { display: flex; justify-content: space-between; gap: 1rem; padding: .25rem 0;
  border-bottom: 1px solid var(--rule); }
.figures dd { text-align: right; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(18rem, 100%), 1fr)); gap: 1rem 2.5rem;
  align-items: start; break-inside: avoid; }
.pair > :only-child { max-width: 28rem; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .25rem .8rem .25rem 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { color: var(--soft); font-weight: 400; overflow-wrap: normal; }
thead th { font-size: .8rem; font-weight: 600; }
tr { break-inside: avoid; }
.short { white-space: nowrap; }
.words { min-width: 8.5rem; }
.comparison { min-width: 30rem; margin-top: 1rem; table-layout: fixed; }
.comparison thead th { font-size: 1rem; }
.comparison .device th { padding-top: 1rem; border-bottom: 2px solid var(--ink); color: var(--ink); font-weight: 700; }
.comparison .device { break-after: avoid; }

figure { margin: 1.1rem 0 0; break-inside: avoid; }
figcaption { font-size: .85rem; font-weight: 600; }
figcaption span { margin-left: 1rem; color: var(--soft); font-weight: 400; white-space: nowrap; }
svg { overflow: visible; }
svg text { fill: var(--soft); font-size: 11px; }
path, line { fill: none; vector-effect: non-scaling-stroke; }
.chart { padding: 16px 16px 20px 64px; }
.chart > svg { display: block; }
.track { margin: 0; }
.track svg { display: block; width: 100%; max-width: 22rem; }
.track text { fill: var(--ink); font-size: 13px; paint-order: stroke; stroke: #fff; stroke-width: 3px; }
.track figcaption { margin-top: .3rem; color: var(--soft); font-weight: 400; }
.grid { stroke: var(--rule); }
.trace { stroke: var(--line); stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round; }
.trace.behind { stroke: #b4bcc7; stroke-width: 4.5; }
.bar { stroke: var(--ink); stroke-width: 2; }
.start { fill: #fff; stroke: var(--ink); stroke-width: 2; }
.end { fill: var(--ink); }
.lane { fill: #eef1f4; }
.spell { fill: var(--line); }
.estop line { stroke: var(--wrong); stroke-width: 1.2; }
.forced line { stroke: var(--wrong); stroke-dasharray: 5 3; }
.marker line { stroke: var(--ink); stroke-dasharray: 1 3; }
.estop text, .forced text { fill: var(--wrong); font-weight: 700; }
.marker text { fill: var(--ink); font-weight: 700; }

@media (max-width: 36rem) {
  body { padding: 1rem .8rem; font-size: 14px; }
  h1 { font-size: 1.5rem; }
  th, td { padding-right: .5rem; }
  .events thead { display: none; }
  .events tr { display: flex; flex-wrap: wrap; padding: .3rem 0; border-bottom: 1px solid var(--rule); }
  .events td { padding-block: 0; border: 0; }
  .events td:empty { display: none; }
  .events .words { flex-basis: 100%; }
}
@page { margin: 15mm; }
@media print {
  :root { font-size: 13px; }
  body { max-width: none; padding: 0; font-size: 9.5pt; }
  article + article { margin-top: 0; break-before: page; }
  .scroll { overflow: visible; }
  th, td, .figures div { padding-block: .15rem; }
  a { color: inherit; text-decoration: none; }
}
`;
