import type { Client } from '../../client/client.js';
import type { KeyActions } from './key-actions.js';

/** Tells the key handling what the controller says: its state, its refusals, and motion that it has ended. */
export function followClient(client: Client, actions: KeyActions): void {
  const { sender, complaints } = actions;
  client.on('state', () => actions.follow());
  client.on('frames', (frames) => actions.showFrames(frames));
  // A pong without its ping's time matches no ping.
  client.on('pong', (sentMs) => sender.take({ type: 'pong', tag: sentMs ?? NaN }));
  client.on('stopped', (by) => sender.end('interrupted', by));
  client.on('halted', (press, why, by) => {
    // A refusal follows with its own reason.
    if (why !== 'refused') sender.overruled(press, why === 'lapsed' ? 'paused' : 'interrupted', by);
  });
  client.on('refusal', (reply) => {
    const { refusal, press } = reply;
    if (press !== undefined) sender.overruled(press, refusal === 'late' ? 'paused' : 'refused');
    if (press === undefined || refusal !== 'late') complaints.refused(reply);
  });
}
