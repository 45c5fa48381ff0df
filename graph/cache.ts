/** A cache that forgets its least recently used entry once it is full. */
export class BoundedCache<Key, Value> {
  readonly #entries = new Map<Key, Value>();

  constructor(private readonly capacity: number) {}

  get(key: Key, make: () => Value): Value {
    const value = this.#entries.get(key) ?? make();
    this.#entries.delete(key);
    this.#entries.set(key, value);
    if (this.#entries.size > this.capacity)
      this.#entries.delete(this.#entries.keys().next().value!);
    return value;
  }
}

/** Remembers a function's results. It suits kernels whose structure depends on a count or a mode. */
export function memoize<Keys extends (string | number | boolean)[], Value>(
  make: (...keys: Keys) => Value,
): (...keys: Keys) => Value {
  const cache = new BoundedCache<string, Value>(256);
  return (...keys) => cache.get(keys.join(), () => make(...keys));
}
