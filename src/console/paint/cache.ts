/** Remembers answers by key. It starts again when it holds `limit` of them, so its memory is bounded. */
export class Cache<Value> {
  readonly #values = new Map<string, Value>();

  constructor(private readonly limit: number) {}

  get(key: string, compute: () => Value): Value {
    let value = this.#values.get(key);
    if (value === undefined) {
      if (this.#values.size >= this.limit) this.#values.clear();
      this.#values.set(key, (value = compute()));
    }
    return value;
  }
}
