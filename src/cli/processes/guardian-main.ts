/** The entry point of a guardian. Its argument, if it has one, is the pid of the controller that it watches. */
import { guard } from '../../guardian/guardian.js';
import { EXIT_LIMIT_MS, FIRST_MESSAGES } from '../../ledger/guardian-protocol.js';
import { exitProcess } from '../../transport/exit.js';

// A shutdown signals the controller too, whose last stops may yet fall to the guardian.
for (const signal of ['SIGTERM', 'SIGINT'])
  process.on(signal, () => setTimeout(() => process.kill(process.pid, 'SIGKILL'), EXIT_LIMIT_MS));
process.on('SIGHUP', () => {});

const [watched] = process.argv.slice(2);
process.stdin.unshift(process.env[FIRST_MESSAGES] ?? '');
await guard(process.stdin, process.stdout, watched === undefined ? undefined : Number(watched));
await exitProcess(0);
