// The KMC simulator in a process of its own, so that the other simulators and the terminal do not
// delay its reads. It prints its address, and later the arrival time of each control frame.
import { Framer } from '../../src/devices/kmc/protocol.js';
import { sleep } from '../../src/base/time.js';
import { eventually, Lab } from '../support/lab.js';

const lab = await Lab.with('kmc');
const { kmc } = lab.devices;
console.log(kmc.address);
await eventually('the stream', () => kmc.reads.length > 0);
await sleep(3000);
kmc.reads = [];
await sleep(4000);

const framer = new Framer('host');
const times = kmc.reads.flatMap(({ atMs, data }) =>
  framer.push(data).flatMap(({ bytes }) => (bytes[0] === 0xa5 ? atMs : [])),
);
const { moving } = kmc.sim;
await lab.close();
console.log(JSON.stringify({ times, moving }));
