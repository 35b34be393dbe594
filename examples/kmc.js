// Drives a gentle left curve for about half a second. Run: node examples/kmc.js PATH
import { Driver } from 'roverdeck/kmc';

const driver = new Driver();
// stopOnExit also stops it on Ctrl+C, an uncaught error or process.exit.
if (!(await driver.start({ port: process.argv[2], poll_battery: true, stopOnExit: true }))) process.exit(1);

for (let count = 0; count < 25; count++) {
  driver.setCommand(0.2, 0.1); // lapses to zero after 300 ms unless it is renewed
  console.log(await driver.waitPopMessage(100));
}

await driver.stop();
