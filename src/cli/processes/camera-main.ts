/** The entry point of a console's camera reader, and with "relay" of its counterpart on a robot. */
import { getPriority, setPriority } from 'node:os';
import { Reader } from '../../camera/reader.js';
import type { ToReader } from '../../camera/reader-messages.js';
import { runRelay } from '../../camera/relay.js';

/** Whatever drives or stops gets the processor first. */
const NICER_BY = 5;
setPriority(Math.min(19, getPriority() + NICER_BY));

if (process.argv[2] === 'relay') {
  void runRelay(process.stdin, process.stdout).then(() => process.exit(0));
} else {
  let reader: Reader | undefined;
  process.on('disconnect', () => process.exit(0));
  if (!process.connected) process.exit(0);
  process.on('message', (message: ToReader) => {
    if (message.type === 'start') reader = new Reader(message, (answer) => process.send?.(answer, () => {}));
    else reader?.take(message);
  });
}
