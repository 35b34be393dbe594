// Creeps forward for half a second. Run: node examples/suspension.js PATH
import { setTimeout as sleep } from 'node:timers/promises';
import * as suspension from 'roverdeck/suspension';

// stopOnExit also stops it on Ctrl+C, an uncaught error or process.exit.
const code = await suspension.init({ port: process.argv[2], stopOnExit: true });
if (code !== suspension.Error.OK) process.exit(1);

suspension.setLeft(suspension.MVec.fromSpeed(20));
suspension.setRight(suspension.MVec.fromSpeed(20));
await sleep(500);

process.exitCode = await suspension.quit();
