/** The console's key handling, joined as run-live.ts joins it, on a fake client. Needs the fake clock. */
import { bindKeys } from '../../src/config/key-table.js';
import { resolveSettings } from '../../src/config/load.js';
import { IntentSender } from '../../src/console/keys/intent-sender.js';
import { KeyActions } from '../../src/console/keys/key-actions.js';
import { InputDecoder } from '../../src/console/terminal/decoder.js';
import { Hand } from '../../src/safety/hand.js';

export function keysFor(snapshot, roundTripMs = 5, keys = {}, distant = false) {
  const sent = [];
  const client = {
    snapshot,
    log: [],
    inControl: true,
    open: true,
    transitMs: 0,
    stamp: () => performance.now(),
    send: (request) => sent.push(request),
    disarm: (why) => sent.push({ type: 'disarm', why }),
  };
  const terminal = { answers: true };
  const { drive, gamepad } = resolveSettings({}, '', {});
  const sender = new IntentSender(client, new Hand(drive, gamepad, distant), {
    judged: (event) => (event.type === 'key' ? operator.handle(event) : operator.enablePad(event)),
    forced() {},
    pingTerminal: (tag) =>
      terminal.answers && setTimeout(() => sender.take({ type: 'answer', tag }), roundTripMs),
  });
  const geometry = { at: () => ({ device: undefined, aside: false }), reach: () => ({ help: 0, log: 0 }) };
  const operator = new KeyActions(client, sender, bindKeys(keys), geometry);
  const decoder = new InputDecoder();
  const type = (text) =>
    [...decoder.push(Buffer.from(text), performance.now()), ...decoder.flush()].forEach((input) =>
      input.type === 'mouse' ? operator.mouse(input) : sender.take(input),
    );
  sender.start();
  return { client, operator, sender, terminal, geometry, sent, type };
}
