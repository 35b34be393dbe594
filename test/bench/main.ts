import { cpus, totalmem } from 'node:os';
import { latency } from './latency.js';
import { heap, load } from './load.js';
import { heading } from './measure.js';
import { recordings } from './recordings.js';
import { stops } from './stops.js';
import { stream } from './stream.js';

const SECTIONS = { latency, stream, load, heap, stops, recordings };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => name in SECTIONS)) {
  console.error(`The sections are: ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
if (chosen.some((name) => name !== 'stops' && name !== 'recordings'))
  heading('Figure', 'Target', 'roverdeck', 'Baseline');
for (const [name, section] of Object.entries(SECTIONS)) if (chosen.includes(name)) await section();
process.exit();
