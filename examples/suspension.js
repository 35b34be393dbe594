// Creeps forward for half a second. Run: node examples/suspension.js PATH
import { setTimeout as sleep } from 'node:timers/promises';
import * as suspension from 'roverdeck/suspension';

if ((await suspension.init({ port: process.argv[2] })) !== suspension.Error.OK) process.exit(1);

suspension.setLeft(suspension.MVec.fromSpeed(20));
suspension.setRight(suspension.MVec.fromSpeed(20));
await sleep(500);

process.exitCode = await suspension.quit();
