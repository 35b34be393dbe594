/** The console's key handling, joined as run-live.ts joins it, on a fake client. Needs the fake clock. */
import { bindKeys } from '../../src/config/bind-keys.js';
import { resolveSettings } from '../../src/config/load.js';
import { followClient } from '../../src/console/keys/follow-client.js';
import { IntentSender } from '../../src/console/keys/intent-sender.js';
import { KeyActions } from '../../src/console/keys/key-actions.js';
import { InputDecoder } from '../../src/console/terminal/decoder.js';
import { Hand } from '../../src/safety/hand.js';

export function keysFor(snapshot, roundTripMs = 5, keys = {}, distant = false) {
  const sent = [];
  const client = {
    snapshot,
    log: [],
    welcome: { revision: 3 },
    inControl: true,
    open: true,
    transitMs: 0,
    stamp: () => performance.now(),
    send: (request) => sent.push(request),
    disarm: (why) => sent.push({ type: 'disarm', why }),
  };
  return { client, sent, ...joinKeys(client, roundTripMs, keys, distant) };
}

/** The same on a real client. */
export function keysOn(client) {
  const parts = joinKeys(client, 5, {}, false);
  followClient(client, parts.operator);
  return parts;
}

function joinKeys(client, roundTripMs, keys, distant) {
  const terminal = { answers: true, delayMs: roundTripMs };
  let answerAtMs = 0;
  const answer = (tag) => {
    // Answers keep their order when the delay changes.
    answerAtMs = Math.max(answerAtMs, performance.now() + terminal.delayMs);
    setTimeout(() => sender.take({ type: 'answer', tag }), answerAtMs - performance.now());
  };
  const { drive, gamepad } = resolveSettings({}, '', {});
  const sender = new IntentSender(client, new Hand(drive, gamepad, distant), {
    judged: (event) => (event.type === 'key' ? operator.handle(event) : operator.enablePad(event)),
    forced() {},
    pingTerminal: (tag) => terminal.answers && answer(tag),
  });
  const geometry = { at: () => ({ device: undefined, aside: false }), reach: () => ({ help: 0, log: 0 }) };
  const operator = new KeyActions(client, sender, bindKeys(keys, client.snapshot.devices), geometry);
  const decoder = new InputDecoder();
  const type = (text) =>
    [...decoder.push(Buffer.from(text), performance.now()), ...decoder.flush()].forEach((input) =>
      input.type === 'mouse' ? operator.mouse(input) : sender.take(input),
    );
  sender.start();
  return { operator, sender, terminal, geometry, type };
}
