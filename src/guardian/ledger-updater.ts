/** Keeps the ledger and the guardian told of all that a controller sets going, stops and latches. */
import { until, within } from '../base/time.js';
import { causeText } from '../client/wording.js';
import type { Controller } from '../controller/controller.js';
import type { Parsed } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import { titleOf } from '../devices/index.js';
import type { Ledger } from '../ledger/ledger.js';
import { causesOf, joinLatches, type Latch, owesStop, sumOf } from '../ledger/record.js';
import type { Cause } from '../safety/causes.js';
import { owedStop } from '../safety/owed-stop.js';
import type { Motion } from '../safety/supervisor.js';
import type { GuardianClient } from './guardian-client.js';
import { stopAsRecorded } from './recorded-stop.js';

/** The longest that new motion waits for the disk. The guardian has been told by then. */
const WRITE_WAIT_MS = 15;
const GUARDIAN_WAIT_MS = 3500;
const NEW_GUARDIAN = 'The guardian has ended. A new one is starting.';

function latchOf(cause: Cause): Latch {
  if (cause.type === 'restored') return { cause: cause.text, wallMs: cause.wallMs };
  return { cause: causeText(cause), wallMs: Date.now() };
}

export class LedgerUpdater {
  /** The parts that an earlier controller left going, until their stop has arrived. */
  readonly #inherited = new Map<DeviceSession, readonly string[]>();
  readonly #notes = new Map<DeviceSession | string, string>();
  #others: readonly string[] = [];

  constructor(
    private readonly controller: Controller,
    private readonly ledger: Ledger,
    private readonly guardian: Pick<GuardianClient, 'ensure' | 'brief' | 'setGoing' | 'on' | 'unstoppable'>,
  ) {
    ledger.on('change', () => guardian.brief());
    ledger.on('warning', () => this.#note('ledger', ledger.warning));
    guardian.on('lost', () => this.#note('guardian', NEW_GUARDIAN));
    guardian.on('loaded', () => this.#guardianLoaded());
    controller.beforeArming = () => this.#beforeArming();
    controller.on('going', (going) => guardian.setGoing(going));
    controller.on('mode', (mode) => {
      if (mode !== 'disarmed') guardian.ensure();
      if (mode === 'armed') for (const session of controller.sessions) this.#note(session, undefined);
      if (mode !== 'estop')
        for (const { device } of controller.sessions) void ledger.amend(device.id, { latch: null });
    });
    controller.on('estop', (_, cause) => {
      const latch = latchOf(cause);
      for (const { device } of controller.sessions)
        void ledger.amend(device.id, { latch: joinLatches([ledger.debtOf(device.id).latch, latch]) });
    });
    controller.on('snapshot', () => {
      for (const { device, adapter } of controller.sessions)
        if (adapter.learned) ledger.learn(device.id, adapter.learned());
    });
    controller.beforeMotion = (session, motion) => this.#beforeMotion(session, motion);
    for (const session of controller.sessions) session.on('stop', () => this.#follow(session));
    this.#note('ledger', ledger.warning);
  }

  /** Takes up what the ledger held. Called before any link opens, so that the stops are the first thing sent. */
  restore(): void {
    const { controller, ledger } = this;
    for (const { device, adapter } of controller.sessions) adapter.recall?.(ledger.learnedOf(device.id));
    const debts = new Map(controller.sessions.map((session) => [session, ledger.debtOf(session.device.id)]));
    const { latch } = sumOf([...debts.values()]);
    for (const [session, debt] of debts) {
      if (!owesStop(debt)) continue;
      const recorded = ledger.recordedEntryOf(session.device.id);
      if (recorded) session.openAfter = stopAsRecorded(session, recorded, debt);
      session.inherit(debt.going);
      this.#inherited.set(session, debt.going);
      this.#noteInherited(session, 'stopping');
      this.guardian.ensure();
      if (!latch) session.deliver(debt.owed ?? 'safe');
    }
    for (const { cause, wallMs } of latch ? causesOf(latch) : [])
      controller.dispatch({ type: 'estop', cause: { type: 'restored', text: cause, wallMs } });
  }

  /** Shows what is owed to devices that this controller does not have, in place of the last such list. */
  showOthers(lines: readonly string[]): void {
    for (const line of this.#others) if (!lines.includes(line)) this.#note(line, undefined);
    for (const line of lines) this.#note(line, line);
    this.#others = lines;
  }

  /** Why nothing may be armed, if the guardian could not stop it. */
  get #unguarded(): string | undefined {
    const [first] = this.guardian.unstoppable ?? [];
    if (!first) return undefined;
    return `the guardian cannot stop ${titleOf(first.id)} (${first.problem}); reinstall roverdeck, and start it again`;
  }

  #guardianLoaded(): void {
    const text = this.#unguarded;
    if (!text && this.#notes.has('guardian')) this.controller.log('info', 'A new guardian is up');
    this.#note('guardian', text && `Nothing can be armed: ${text}`);
    // Not from inside the event that asked for a guardian.
    if (text && this.controller.armed)
      queueMicrotask(() => this.controller.dispatch({ type: 'disarm', cause: { type: 'told', text } }));
  }

  #beforeArming(): Promise<void> | undefined {
    this.guardian.ensure();
    if (this.guardian.unstoppable?.length === 0) return undefined;
    return until(GUARDIAN_WAIT_MS, () => this.guardian.unstoppable !== undefined).then((loaded) => {
      const refusal = loaded ? this.#unguarded : 'the guardian has not started yet; try again';
      if (refusal) throw new Error(refusal);
    });
  }

  #beforeMotion(session: DeviceSession, motion: Motion<Parsed>): Promise<void> | undefined {
    const before = session.stops.going;
    session.expect(motion);
    const { going } = session.stops;
    const writing =
      going.length > before.length ? this.ledger.amend(session.device.id, { going }) : undefined;
    return writing && within(WRITE_WAIT_MS, writing);
  }

  #follow(session: DeviceSession): void {
    if (!session.stop) return;
    const owed = owedStop(session.stops);
    if (owed) this.guardian.ensure();
    void this.ledger.amend(session.device.id, { going: session.stops.going, owed });
    if (owed || !this.#inherited.has(session)) return;
    this.#noteInherited(session, 'stopped');
    this.#inherited.delete(session);
  }

  #noteInherited(session: DeviceSession, verb: 'stopping' | 'stopped'): void {
    const parts = this.#inherited.get(session)!;
    const what = parts.length > 0 ? `left going (${parts.join(', ')})` : 'could not stop';
    this.#note(session, `${session.device.title}: ${verb} what an earlier controller ${what}`);
  }

  #note(about: DeviceSession | string, text: string | undefined): void {
    if (text === this.#notes.get(about)) return;
    if (text === undefined) this.#notes.delete(about);
    else this.#notes.set(about, text);
    this.controller.warnings = [...this.#notes.values()];
    if (text !== undefined) this.controller.log('warn', text);
  }
}
