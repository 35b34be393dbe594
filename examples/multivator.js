// Opens the front left sprayer for half a second. Run: node examples/multivator.js HOST[:PORT]
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'roverdeck/multivator';

// stopOnExit also makes safe on Ctrl+C, an uncaught error or process.exit.
const multivator = await connect(process.argv[2] ?? '127.0.0.1', { stopOnExit: true });
try {
  console.log('hitch', await multivator.getHitch());
  await multivator.setMode('Diagnostics');
  await multivator.setSprayers([0], true);
  await sleep(500);
} finally {
  await multivator.close(); // makes safe first
}
