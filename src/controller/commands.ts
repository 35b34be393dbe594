import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import type { LogEntry } from '../client/protocol/snapshot.js';
import type { Parsed } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import type { Refusal } from '../safety/causes.js';
import type { Event } from '../safety/supervisor.js';
import type { BeforeMotion } from './mover.js';
import { check } from './refused.js';

export interface Outcome {
  readonly device: string;
  readonly command: string;
  readonly by: string;
  readonly ok: boolean;
  readonly reply: string;
}

interface Host {
  readonly beforeMotion: BeforeMotion;
  dispatch(event: Event<Parsed>, by: string): Refusal | undefined;
  log(level: LogEntry['level'], text: string): void;
  emit(event: 'command', outcome: Outcome): unknown;
}

/** Hands one-off commands to their devices, as `Mover` does held motion. */
export class Commands {
  #executing = 0;
  #writing: Promise<unknown> | undefined;
  #stops = 0;

  /** `starting` is called once `moving` is true, and before anything moves. */
  constructor(
    private readonly host: Host,
    private readonly starting: () => void,
  ) {}

  /** Whether a motion command is on its way. */
  get moving(): boolean {
    return this.#executing > 0;
  }

  /** Passes a one-off command through the gate, and resolves with the reply. */
  async execute(
    session: DeviceSession,
    command: Parsed,
    { atMs, by, program }: { atMs: number; by: string; program?: number | undefined },
  ): Promise<string> {
    const { id: device, title } = session.device;
    const { kind, text } = command;
    const finish = (ok: boolean, reply: string): void => {
      this.host.emit('command', { device, command: text, by, ok, reply });
      // A program's routine commands would sweep everything else out of the log.
      if (program !== undefined) return;
      const said = session.device.inWords?.(command) ?? text;
      this.host.log(ok ? 'info' : 'warn', `${title}: ${said}: ${reply || 'accepted'}`);
    };
    const moves = kind === 'motion';
    try {
      if (kind === 'estop' || kind === 'held')
        throw new Error(`that must be sent as ${kind === 'held' ? 'an intent' : 'an e-stop'}`);
      // A stop is worth trying on any open link, even to a device that has fallen silent.
      if (kind === 'stop' ? !session.link.isOpen : session.state !== 'live') throw new Error(session.reason);
      const gate = (): string =>
        check(this.host.dispatch({ type: 'command', device, kind, atMs, program }, by));
      gate();
      if (kind === 'stop') this.#stops++;
      const reply = printable(
        await (moves ? this.#setGoing(session, command, gate) : session.execute(command)),
        2000,
      );
      finish(true, reply);
      return reply;
    } catch (error) {
      finish(false, messageOf(error));
      throw error;
    }
  }

  async #setGoing(session: DeviceSession, command: Parsed, gate: () => unknown): Promise<string> {
    this.#executing++;
    this.starting();
    try {
      // Commands keep their order behind one that waits for the ledger, but a stop overtakes and cancels them.
      const noting = this.host.beforeMotion(session, { command });
      const writing = noting || this.#writing ? Promise.all([this.#writing, noting]) : undefined;
      if (writing) {
        const stops = this.#stops;
        await (this.#writing = writing);
        if (this.#writing === writing) this.#writing = undefined;
        gate();
        if (this.#stops !== stops) throw new Error('a stop overtook it');
      }
      return await session.execute(command);
    } finally {
      this.#executing--;
    }
  }
}
