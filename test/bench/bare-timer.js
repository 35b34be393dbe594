// The least that a Node process can do a hundred times a second.
import { openSync, writeSync } from 'node:fs';

const [nowhere, frame] = [openSync('/dev/null', 'w'), Buffer.alloc(9)];
setInterval(() => writeSync(nowhere, frame), 10);
