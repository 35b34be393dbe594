import type { Peer, PeerHandler, Simulator } from '../simulator.js';
import { BLANK, SETTINGS } from './board-settings.js';
import { Machine, type SimulatedLift } from './machine.js';
import { MAX_LINE_BYTES } from './protocol.js';
import type { Mode, SettingName } from './types.js';

const SLOTS = 8;
/** The real latch is reset by hand. The simulator resets its own after this long. */
const LATCH_RESET_MS = 2000;
const UNREADABLE = 'PARSE ERROR: not a command';

const outside = (max: number): string => `ERROR: the value must be 0 to ${max}`;
const masked = <T>(parts: T[], mask: number): T[] => parts.filter((_, id) => mask & (1 << id));

/**
 * The board, as its paper describes it. Faults: `mute`, `garbage`, `endless`, `half-line` (a new
 * client inherits one), `blank`, `ten-settings`, `ignores-height`, `drops-writes`.
 */
export class MultivatorSimulator implements Simulator {
  readonly faults = new Set<string>();
  readonly machine = new Machine(this.faults);
  readonly peers = new Set<Peer>();
  #latchedMs = 0;
  /** The watchdog starts with the first message. */
  #silentMs = -Infinity;

  get estopped(): boolean {
    return this.#latchedMs > 0;
  }

  get moving(): boolean {
    const { hitch, tillers, sprayers } = this.machine;
    return [hitch, ...tillers].some(({ target }) => target !== 'STOP') || sprayers.some(({ on }) => on);
  }

  accept(peer: Peer): PeerHandler {
    if (this.peers.size >= SLOTS) peer.close();
    else this.peers.add(peer);
    let held = this.faults.has('half-line') ? 'DiagSet Sprayer['.padEnd(55, 'x') : '';
    return {
      data: (bytes) => {
        for (const byte of this.peers.has(peer) ? bytes : []) {
          if (byte !== 0x0a) held += String.fromCharCode(byte);
          if (byte !== 0x0a && held.length < MAX_LINE_BYTES) continue;
          this.#reply(
            peer,
            byte === 0x0a ? this.#run(held.replace(/\r$/, '')) : 'PARSE ERROR: the line is too long',
          );
          held = '';
        }
      },
      closed: () => this.peers.delete(peer),
    };
  }

  tick(elapsedMs: number): void {
    this.#silentMs += elapsedMs;
    this.#latchedMs -= elapsedMs;
    if (this.#silentMs >= this.#setting('KeepAliveTimeout')) this.#latchedMs = LATCH_RESET_MS;
    this.machine.tick(elapsedMs, !this.estopped);
  }

  #reply(peer: Peer, text: string): void {
    if (this.faults.has('mute')) return;
    if (this.faults.has('endless')) return peer.write(Buffer.alloc(65_536, 'x'));
    peer.write(
      Buffer.from(this.faults.has('garbage') ? '\x1b[2J{"height":\xff\r\n' : `${text}\r\n`, 'latin1'),
    );
  }

  #setting(name: SettingName): number {
    return this.faults.has('blank') ? BLANK : this.machine.settings[name];
  }

  #run(request: string): string {
    for (const [pattern, mode, action] of this.#commands) {
      const match = pattern.exec(request);
      if (!match) continue;
      const allowed = mode === null || mode === this.machine.mode;
      const reply = allowed ? (action(...match.slice(1)) ?? '') : `ERROR: this needs ${mode} mode`;
      if (!reply.startsWith('PARSE')) this.#silentMs = 0;
      return reply;
    }
    return UNREADABLE;
  }

  #withSetting(name: string, action: (name: SettingName) => string | void): string | void {
    const known =
      Object.hasOwn(SETTINGS, name) && !(name === 'HitchAccuracy' && this.faults.has('ten-settings'));
    return known ? action(name as SettingName) : 'PARSE ERROR: no such setting';
  }

  #aim(lifts: SimulatedLift[], target: string): string | void {
    if (Number(target) > 100) return outside(100);
    for (const lift of lifts) lift.target = target === 'STOP' ? target : Number(target);
  }

  #report(lift: SimulatedLift | undefined): string {
    return lift ? JSON.stringify(this.machine.report(lift)) : outside(2);
  }

  /** Pattern, the mode that it needs, and its action, which gives the reply if that is not empty. */
  readonly #commands: [RegExp, Mode | null, (...groups: string[]) => string | void][] = [
    [/^Estop$/, null, () => void (this.#latchedMs = LATCH_RESET_MS)],
    [/^KeepAlive$/, null, () => ''],
    [/^SetMode (Processing|Diagnostics)$/, null, (mode) => this.machine.setMode(mode as Mode)],
    [/^GetState Mode$/, null, () => this.machine.mode],
    [/^GetState Hitch$/, null, () => this.#report(this.machine.hitch)],
    [/^GetState Tiller\[(\d)]$/, null, (id) => this.#report(this.machine.tillers[Number(id)])],
    [
      /^GetState Sprayer\[(\d)]$/,
      null,
      (id) => {
        const sprayer = this.machine.sprayers[Number(id)];
        return sprayer
          ? `${sprayer.on ? 'ON' : 'OFF'} ${this.machine.until(sprayer) ?? ''}`.trim()
          : outside(7);
      },
    ],
    [
      /^GetState Configuration\[(\w+)]$/,
      null,
      (text) => this.#withSetting(text, (name) => String(this.#setting(name))),
    ],
    [
      /^SetConfig (\w+)=(\d+)$/,
      null,
      (text, value) =>
        this.#withSetting(text, (name) => {
          if (Number(value) > SETTINGS[name].max) return outside(SETTINGS[name].max);
          if (!this.faults.has('drops-writes')) this.machine.settings[name] = Number(value);
          return '';
        }),
    ],
    [/^DiagSet Hitch=(STOP|\d+)$/, 'Diagnostics', (target) => this.#aim([this.machine.hitch], target)],
    [
      /^DiagSet Tiller\[([0-7])]=(STOP|\d+)$/,
      'Diagnostics',
      (mask, target) => this.#aim(masked(this.machine.tillers, Number(mask)), target),
    ],
    [
      /^DiagSet Sprayer\[([\dA-Fa-f]{1,2})]=(ON|OFF)$/,
      'Diagnostics',
      (mask, state) =>
        masked(this.machine.sprayers, parseInt(mask, 16)).forEach((sprayer) => (sprayer.on = state === 'ON')),
    ],
    [/^Process #([\dA-Fa-f]{5})$/, 'Processing', (digits) => this.machine.process(parseInt(digits, 16))],
    [
      /^Process(Raise|Lower)Hitch$/,
      'Processing',
      (way) => {
        const { machine } = this;
        machine.working = way === 'Lower';
        machine.hitch.target = machine.settings[machine.working ? 'HitchLoweredHeight' : 'HitchRaisedHeight'];
        if (!machine.working) machine.cancelWork();
      },
    ],
  ];
}
