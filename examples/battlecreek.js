// Runs motor 0 for half a second. Run: node examples/battlecreek.js HOST[:PORT]
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'roverdeck/battlecreek';

// stopOnExit also stops it on Ctrl+C, an uncaught error or process.exit.
const robot = await connect(process.argv[2] ?? '127.0.0.1', { stopOnExit: true });
try {
  robot.setMotor(0, { mode: 'power', power: 200 });
  await sleep(500);
  console.log(robot.dialect, robot.state.motors[0]);
} finally {
  await robot.close(); // the robot has no watchdog: this is what stops the motor
}
