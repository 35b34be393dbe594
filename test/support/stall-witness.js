// Prints a line of JSON for each stall of 70 ms or more, until its parent ends.
//   core N        this process, pinned to that core, was kept from waking
//   queue PREFIX  the parent, or a process whose HOME starts so, waited for a processor
import { readdirSync, readFileSync } from 'node:fs';

const STALL_MS = 70;
const [kind, subject] = process.argv.slice(2);
const parent = String(process.ppid);

function report(ms, what) {
  if (ms >= STALL_MS) console.log(JSON.stringify({ atMs: Number(process.hrtime.bigint()) / 1e6, ms, what }));
}

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

function watchCore() {
  let wokeAt = performance.now();
  setInterval(() => {
    report(performance.now() - wokeAt, `core ${subject} stood still`);
    wokeAt = performance.now();
  }, 10);
}

function watchQueue() {
  const older = new Set(readdirSync('/proc'));
  const ours = (pid) => !older.has(pid) && read(pid, 'environ').includes(`HOME=${subject}`);
  const waitedMs = (pid) => Number(read(pid, 'schedstat').split(' ')[1]) / 1e6;
  let before = new Map();
  // Sharing a core with one other process adds only half of this interval, which is no stall.
  setInterval(() => {
    const waits = new Map([parent, ...readdirSync('/proc').filter(ours)].map((pid) => [pid, waitedMs(pid)]));
    for (const [pid, ms] of waits) report(ms - before.get(pid), `process ${pid} waited for a core`);
    before = waits;
  }, 100);
}

if (kind === 'core') watchCore();
else watchQueue();
process.stdin.on('end', () => process.exit()).resume();
