// Opens the front left sprayer for half a second. Run: node examples/multivator.js HOST[:PORT]
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'roverdeck/multivator';

const multivator = await connect(process.argv[2] ?? '127.0.0.1');
try {
  console.log('hitch', await multivator.getHitch());
  await multivator.setMode('Diagnostics');
  await multivator.setSprayers([0], true);
  await sleep(500);
} finally {
  await multivator.close(); // makes safe first
}
