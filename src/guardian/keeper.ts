/** Keeps the ledger and the guardian told of all that a controller sets going, stops and latches. */
import { within } from '../base/time.js';
import { causeText } from '../client/wording.js';
import type { Controller } from '../controller/controller.js';
import type { Slot } from '../devices/slot.js';
import type { Book } from '../ledger/book.js';
import { type Latch, owesStop, sumOf } from '../ledger/record.js';
import type { Cause } from '../safety/causes.js';
import type { Lifeline } from './lifeline.js';

/** The longest that new motion waits for the disk. The guardian has been told by then. */
const WRITE_WAIT_MS = 15;
const NO_GUARDIAN =
  'The guardian has ended. Until a new one is up, nothing stops the devices if the controller dies.';

function latchOf(cause: Cause): Latch {
  if (cause.type === 'restored') return { cause: cause.text, wallMs: cause.wallMs };
  return { cause: causeText(cause), wallMs: Date.now() };
}

export class Keeper {
  /** For each slot, the attempt to stop that was the latest when it was last set going. It covers nothing. */
  readonly #before = new Map<Slot, Promise<void>>();
  /** The parts that an earlier controller left going, until their stop has arrived. */
  readonly #inherited = new Map<Slot, readonly string[]>();
  readonly #notes = new Map<Slot | 'ledger' | 'guardian', string>();

  constructor(
    private readonly controller: Controller,
    private readonly book: Book,
    private readonly lifeline: Pick<Lifeline, 'ensure' | 'brief' | 'setGoing' | 'on'>,
  ) {
    book.on('change', () => lifeline.brief());
    book.on('warning', () => this.#note('ledger', book.warning));
    lifeline.on('lost', () => this.#note('guardian', NO_GUARDIAN));
    lifeline.on('up', () => {
      if (this.#notes.has('guardian')) controller.log('info', 'A new guardian is up');
      this.#note('guardian', undefined);
    });
    controller.on('going', (going) => lifeline.setGoing(going));
    controller.on('mode', (mode, cause) => {
      if (mode !== 'disarmed') lifeline.ensure();
      if (mode === 'armed') for (const slot of controller.slots) this.#note(slot, undefined);
      const latch = mode === 'estop' ? latchOf(cause) : null;
      for (const { device } of controller.slots)
        void book.amend(device.id, { latch: latch && (book.debtOf(device.id).latch ?? latch) });
    });
    controller.beforeMotion = (slot, motion) => this.#setGoing(slot, slot.partsOf(motion));
    for (const slot of controller.slots) slot.on('stop', () => this.#follow(slot));
    this.#note('ledger', book.warning);
  }

  /** Takes up what the ledger held. Called before any link opens, so that the stops are the first thing sent. */
  restore(): void {
    const { controller, book } = this;
    const debts = new Map(controller.slots.map((slot) => [slot, book.debtOf(slot.device.id)]));
    const { latch } = sumOf([...debts.values()]);
    for (const [slot, debt] of debts) {
      if (!owesStop(debt)) continue;
      slot.adopt(debt.going);
      this.#inherited.set(slot, debt.going);
      this.#noteInherited(slot, 'stopping');
      this.lifeline.ensure();
      if (!latch) slot.deliver(debt.owed ?? 'safe');
    }
    if (latch)
      controller.dispatch({
        type: 'estop',
        cause: { type: 'restored', text: latch.cause, wallMs: latch.wallMs },
      });
  }

  #setGoing(slot: Slot, parts: readonly string[]): Promise<void> | undefined {
    const { going } = this.book.debtOf(slot.device.id);
    this.#before.set(slot, slot.settled);
    if (parts.every((part) => going.includes(part))) return undefined;
    const writing = this.book.amend(slot.device.id, { going: [...new Set([...going, ...parts])] }, true);
    return writing && within(WRITE_WAIT_MS, writing);
  }

  #follow(slot: Slot): void {
    const { stop, device } = slot;
    if (!stop) return;
    if (stop.delivery === 'pending' || stop.delivery === 'undelivered') {
      this.lifeline.ensure();
      return void this.book.amend(device.id, { owed: stop.kind });
    }
    const covered = this.#before.get(slot) !== slot.settled;
    void this.book.amend(device.id, { owed: null, ...(covered ? { going: [] } : {}) });
    if (this.#inherited.has(slot)) this.#noteInherited(slot, 'stopped');
    this.#inherited.delete(slot);
  }

  #noteInherited(slot: Slot, verb: 'stopping' | 'stopped'): void {
    const parts = this.#inherited.get(slot)!;
    const what = parts.length > 0 ? `left going (${parts.join(', ')})` : 'could not stop';
    this.#note(slot, `${slot.device.title}: ${verb} what an earlier controller ${what}`);
  }

  #note(about: Slot | 'ledger' | 'guardian', text: string | undefined): void {
    if (text === this.#notes.get(about)) return;
    if (text === undefined) this.#notes.delete(about);
    else this.#notes.set(about, text);
    this.controller.warnings = [...this.#notes.values()];
    if (text !== undefined) this.controller.log('warn', text);
  }
}
