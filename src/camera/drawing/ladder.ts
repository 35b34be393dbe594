/** Finds the best form of a frame that fits a budget. Rung 0 is the best, and each further one is smaller. Pure. */

/** Each rung has this share of the width and the height of the one above. */
export const SHRINK = 0.85;
const RUNGS = 14;
const CLIMB_EVERY_MS = 500;
/** A higher rung must leave this much room, so that the picture does not keep changing its size. */
const CLIMB_SHARE = 0.8;

export class Ladder {
  #rung = RUNGS >> 1;
  #triedAtMs = -Infinity;

  async fit<Form extends { readonly bytes: number }>(
    budgetBytes: number,
    nowMs: number,
    draw: (rung: number) => Form | Promise<Form>,
  ): Promise<Form> {
    let form = await draw(this.#rung);
    while (form.bytes > budgetBytes && this.#rung < RUNGS) {
      this.#triedAtMs = nowMs;
      form = await draw(++this.#rung);
    }
    if (nowMs - this.#triedAtMs < CLIMB_EVERY_MS) return form;
    this.#triedAtMs = nowMs;
    while (this.#rung > 0 && form.bytes < CLIMB_SHARE * budgetBytes) {
      const better = await draw(this.#rung - 1);
      if (better.bytes > CLIMB_SHARE * budgetBytes) break;
      this.#rung--;
      form = better;
    }
    return form;
  }
}
