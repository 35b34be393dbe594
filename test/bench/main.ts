import { cpus, totalmem } from 'node:os';
import { busy } from './busy.js';
import { camera } from './camera.js';
import { fleet } from './fleet.js';
import { latency } from './latency.js';
import { level } from './level.js';
import { links } from './links.js';
import { load } from './load.js';
import { obstacles } from './obstacles.js';
import { CHOSEN, refuse } from './options.js';
import { programs } from './programs.js';
import { recordings } from './recordings.js';
import { stops } from './stops.js';
import { stream } from './stream.js';
import { sustained } from './sustained.js';

const SECTIONS = {
  latency,
  stream,
  load,
  sustained,
  level,
  programs,
  obstacles,
  stops,
  links,
  recordings,
  fleet,
  camera,
  busy,
};
const names = Object.keys(SECTIONS);
if (!CHOSEN.every((name) => names.includes(name))) refuse(`The sections are: ${names.join(', ')}`);

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
for (const name of CHOSEN.length > 0 ? CHOSEN : names) {
  const startedAt = performance.now();
  // One section that breaks does not cost the figures of the others.
  await SECTIONS[name]().catch((error) => {
    console.error(`The ${name} section failed:`, error);
    process.exitCode = 1;
  });
  console.error(`(${name} took ${((performance.now() - startedAt) / 1000).toFixed(0)} s)`);
}
process.exit();
